// Starts `pqr lsp`, and starts it again when its settings change.

const { execFile } = require("node:child_process");
const os = require("node:os");
const path = require("node:path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const OPEN_SETTINGS = "Open settings";
const START_MILLISECONDS = 60_000;

let client;
let changes = Promise.resolve(); // one start or stop at a time

function serverOf(settings) {
  const cwd = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? os.homedir();
  const given = (settings.get("path") || "pqr")
    .replace(/^~(?=\/)/, () => os.homedir())
    .replace("${workspaceFolder}", () => cwd);
  const command = given.includes("/") ? path.resolve(cwd, given) : given;
  return { command, args: ["lsp", ...settings.get("arguments")], options: { cwd } };
}

// A trial with no input, since the client would only report that a connection was closed.
function whyItCannotStart({ command, args, options }) {
  return new Promise((resolve) => {
    const limited = { ...options, timeout: START_MILLISECONDS };
    const trial = execFile(command, args, limited, (error, _, stderr) => {
      const lastWords = stderr.trim().split("\n").pop();
      if (error?.code === "ENOENT") {
        const help = "Install pqr with its `lsp` extra, and give its path in the setting `pqr.path`.";
        resolve(`there is no program \`${command}\`. ${help}`);
      } else if (!error || (error.code === 1 && !lastWords)) {
        resolve(undefined); // the protocol asks for exit 1 if the input ends before `shutdown`
      } else {
        resolve(`\`${command} ${args.join(" ")}\` failed: ${lastWords || error.signal || error.code}`);
      }
    });
    trial.stdin?.end();
  });
}

async function start(outputChannel) {
  const settings = vscode.workspace.getConfiguration("pqr");
  const server = serverOf(settings);
  const problem = await whyItCannotStart(server);
  if (problem) throw new Error(problem);
  const languages = settings.get("python") ? ["pq", "python"] : ["pq"];
  const documentSelector = languages.flatMap((language) =>
    ["file", "untitled"].map((scheme) => ({ language, scheme })),
  );
  client = new LanguageClient("pqr", "pqr", server, { documentSelector, outputChannel });
  await client.start();
}

async function stop() {
  const running = client;
  client = undefined;
  await running?.dispose().catch(() => {}); // one that has failed has nothing to stop
}

async function complain(error) {
  const message = `The pqr server cannot start: ${error.message}`;
  if ((await vscode.window.showErrorMessage(message, OPEN_SETTINGS)) === OPEN_SETTINGS) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "pqr.");
  }
}

function activate(context) {
  const output = vscode.window.createOutputChannel("pqr", { log: true });
  const restart = () => {
    changes = changes
      .then(stop)
      .then(() => start(output))
      .catch((error) => void complain(error));
    return changes;
  };
  context.subscriptions.push(
    output,
    vscode.commands.registerCommand("pqr.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("pqr")) restart();
    }),
  );
  return restart();
}

module.exports = { activate, deactivate: () => changes.then(stop) };
