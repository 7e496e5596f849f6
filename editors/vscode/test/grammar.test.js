// The grammar, in the tokenizer that VS Code uses.

const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { before, test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const ROOT = path.join(__dirname, "../../..");
let grammar;

before(async () => {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const registry = new textmate.Registry({ onigLib: oniguruma, loadGrammar: async () => null });
  grammar = await registry.addGrammar(require("../pq.tmLanguage.json"));
});

function tokensOf(text) {
  let stack = textmate.INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, stack);
    stack = ruleStack;
    return tokens.map((token) => ({
      word: line.slice(token.startIndex, token.endIndex),
      scope: token.scopes.at(-1).replace(/\.pq$/, ""),
    }));
  });
}

for (const [text, word, scope] of [
  ["import std.lists", "std.lists", "entity.name.namespace"],
  ["rec f :: Qubit", "rec", "storage.modifier"],
  ["rec f :: Qubit", "f", "entity.name.function"],
  ["rec = 3", "rec", "entity.name.function"],
  ["metric t = T + 7*Toffoli", "metric", "storage.type"],
  ["metric t = T + 7*Toffoli", "Toffoli", "variable.other.constant"],
  ["gate Oracle :: Qubit", "gate", "storage.type"],
  ["f = gate q", "gate", "variable.other"],
  ["f :: Qubit -o Qubit", "-o", "keyword.operator"],
  ["f :: Qubit -o[gates(T): log2(n)] Qubit", "gates", "entity.other.attribute-name"],
  ["f = n-offset", "offset", "variable.other"],
  ["f = let in' = twin in in'", "in'", "variable.other"],
  ["f = let in' = twin in in'", "twin", "variable.other"],
  ["f = let in' = twin in in'", "in", "keyword.control"],
  ["f = λq. q", "λ", "keyword.other"],
  ["f = {- a {- b -}\nc\n-} x", "c", "comment.block"],
  ["f = {- a {- b -}\nc\n-} x", "x", "variable.other"],
  ["f = 1 -- {-\n  x", "x", "variable.other"],
]) {
  test(`${word} is ${scope} in ${JSON.stringify(text)}`, () => {
    const scopes = tokensOf(text).flatMap((token) => (token.word === word ? [token.scope] : []));
    assert.deepEqual([...new Set(scopes)], [scope]);
  });
}

// That lexer is itself compared with the parser.
const PYGMENTS = `
import json, pathlib
from pqr import highlighting as h
words = [*h.RESERVED, *h.UNRESERVED, *h.CONNECTIVES, *h.TYPES, *h.INDEX_FUNCTIONS]
paths = [p for folder in ("proofs", "pqr", "tests/cases") for p in pathlib.Path(folder).rglob("*.pq")]
texts = [" " + "( ".join(words) + "(", *[path.read_text() for path in paths]]
print(json.dumps([[t, [[str(k), w] for k, w in h.PqLexer().get_tokens(t)]] for t in texts]))
`;
const KINDS = {
  "Comment.Single": ["comment.line.double-dash"],
  "Comment.Multiline": ["comment.block"],
  Keyword: ["keyword.control", "keyword.other"],
  "Keyword.Namespace": ["keyword.control.import"],
  "Keyword.Declaration": ["storage.modifier", "storage.type"],
  "Keyword.Type": ["support.type"],
  "Literal.Number.Integer": ["constant.numeric"],
  Name: ["variable.other"],
  "Name.Attribute": ["entity.other.attribute-name"],
  "Name.Builtin": ["support.function"],
  "Name.Constant": ["variable.other.constant"],
  "Name.Function": ["entity.name.function"],
  "Name.Namespace": ["entity.name.namespace"],
  Operator: ["keyword.operator"],
  "Operator.Word": ["keyword.operator.wordlike"],
  Punctuation: ["punctuation"],
};

test("each character of every word and of real programs has the colour that Pygments gives it", () => {
  const options = { cwd: ROOT, maxBuffer: 1 << 26 };
  const programs = JSON.parse(execFileSync(".venv/bin/python", ["-c", PYGMENTS], options));
  const each = (word, value) => [...word.replace(/\s/g, "")].map(() => ({ word, value }));
  assert.ok(programs.length > 20);
  for (const [text, tokens] of programs) {
    const expected = tokens.flatMap(([kind, word]) => each(word, KINDS[kind.replace("Token.", "")]));
    const found = tokensOf(text).flatMap(({ word, scope }) => each(word, scope));
    assert.equal(found.length, expected.length);
    found.forEach(({ word, value }, at) => {
      assert.ok(expected[at].value.includes(value), `${word} is ${value}, not ${expected[at].value}`);
    });
  }
});
