// The packaged extension, unpacked where it can find no node_modules, with the real server.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { after, test } = require("node:test");
const AdmZip = require("adm-zip");
const { editorWith } = require("./editor");

const PQR = path.join(__dirname, "../../../.venv/bin/pqr");
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "pqr-"));
new AdmZip(path.join(__dirname, "../dist/pqr.vsix")).extractAllTo(folder);
after(() => fs.rmSync(folder, { recursive: true }));

const packaged = (name) => path.join(folder, "extension", name);
const manifest = require(packaged("package.json"));

function editor(settings, texts) {
  const defaults = Object.entries(manifest.contributes.configuration.properties).map(
    ([name, property]) => [name.replace("pqr.", ""), property.default],
  );
  const all = { ...Object.fromEntries(defaults), ...settings };
  return editorWith(packaged(manifest.main), folder, all, texts);
}

test("the package has the grammar and the configuration that its manifest names", () => {
  const { grammars: [grammar], languages: [language] } = manifest.contributes;
  assert.equal(require(packaged(grammar.path)).scopeName, grammar.scopeName);
  assert.equal(require(packaged(language.configuration)).comments.lineComment, "--");
});

for (const [settings, reason] of [
  [{ path: "no-such-pqr" }, /there is no program `no-such-pqr`.*`pqr\.path`/],
  [{ path: "extension/package.json" }, /package\.json lsp` failed: EACCES/],
  [{ path: PQR, arguments: ["--solver", "nope"] }, /there is no solver `nope`/],
]) {
  test(`one message says why the server cannot start: ${reason}`, async () => {
    const vscode = editor(settings);
    await vscode.activate();
    assert.equal(vscode.errors.length, 1);
    assert.match(vscode.errors[0], reason);
  });
}

const TEXTS = {
  "a.pq": "f :: Qubit -o[gatecount: 0] Qubit\nf q = hadamard q\n",
  "b.py": `from qiskit import QuantumCircuit
def f(n):
    qc = QuantumCircuit(n)
    qc.h(n)
    return qc
`,
};

test("once the path is mended, both kinds of file get diagnostics", { timeout: 120_000 }, async (t) => {
  fs.symlinkSync(PQR, path.join(folder, "pqr"));
  const vscode = editor({ path: "./elsewhere" }, TEXTS);
  t.after(vscode.deactivate);
  await vscode.activate();
  const messages = Object.keys(TEXTS).map(vscode.diagnosticIn);
  vscode.configure({ path: "./pqr" });
  const [aboutPq, aboutPython] = await Promise.all(messages);
  assert.match(aboutPq, /gatecount/);
  assert.match(aboutPython, /`f` raises/);
  assert.equal(vscode.errors.length, 1);
});
