// A stand-in for the `vscode` module: what the tests look at is real, and the rest does nothing.

const Module = require("node:module");

function anything(known = {}) {
  return new Proxy(function () {}, {
    get(target, key) {
      if (key in known) return known[key];
      if (key === "prototype") return target.prototype;
      return key === "then" || typeof key === "symbol" ? undefined : (known[key] = anything());
    },
    apply: () => anything(),
    construct: (target, values, made) =>
      Object.assign(Reflect.construct(target, [], made), { values }),
  });
}

class EventEmitter {
  listeners = [];
  event = (listener, self) => (this.listeners.push(listener.bind(self)), { dispose() {} });
  fire = (value) => this.listeners.forEach((listener) => listener(value));
  dispose() {}
}

const uriOf = (text) => ({ scheme: "file", fsPath: new URL(text).pathname, toString: () => text });

// Loads the extension into an editor that has `folder` and these documents open.
function editorWith(main, folder, settings, texts = {}) {
  const errors = [];
  const published = new EventEmitter();
  const changed = new EventEmitter();
  const textDocuments = Object.entries(texts).map(([name, text]) => ({
    uri: uriOf(`file://${folder}/${name}`),
    languageId: name.endsWith(".py") ? "python" : "pq",
    version: 1,
    getText: () => text,
  }));
  const matches = (selector, { languageId, uri }) =>
    selector.some(({ language, scheme }) => language === languageId && scheme === uri.scheme);
  const vscode = anything({
    __esModule: true,
    version: "1.91.0",
    EventEmitter,
    CancellationTokenSource: class {
      token = { isCancellationRequested: false };
      cancel() {}
    },
    Uri: { parse: uriOf, file: (name) => uriOf(`file://${name}`) },
    env: { appName: "test", language: "en" },
    languages: anything({
      match: (selector, document) => (matches(selector, document) ? 10 : 0),
      createDiagnosticCollection: () => anything({ set: (...update) => published.fire(update) }),
    }),
    window: anything({
      showErrorMessage: async (message) => void errors.push(message),
      tabGroups: anything({ all: [] }),
      visibleTextEditors: [],
      activeTextEditor: undefined,
    }),
    workspace: anything({
      textDocuments,
      notebookDocuments: [],
      workspaceFolders: [{ name: "test", uri: uriOf(`file://${folder}`) }],
      getConfiguration: () => ({ get: (key, otherwise) => settings[key] ?? otherwise }),
      onDidChangeConfiguration: changed.event,
    }),
  });
  const load = Module._load;
  Module._load = (name, ...rest) => (name === "vscode" ? vscode : load(name, ...rest));
  delete require.cache[require.resolve(main)];
  const extension = require(main);
  Module._load = load;
  return {
    errors,
    activate: () => extension.activate({ subscriptions: [] }),
    deactivate: extension.deactivate,
    configure(values) {
      Object.assign(settings, values);
      changed.fire({ affectsConfiguration: (section) => section === "pqr" });
    },
    // The message of the next diagnostic in this file. A Diagnostic is made from a range and that.
    diagnosticIn: (name) =>
      new Promise((resolve) =>
        published.event(([uri, [first]]) => {
          if (first && uri.fsPath.endsWith(name)) resolve(first.values[1]);
        }),
      ),
  };
}

module.exports = { editorWith };
