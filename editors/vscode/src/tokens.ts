// Semantic tokens override the grammars, which tell more kinds of keyword, literal and escape apart
// than the protocol can. So the server colours only the names.

import * as vscode from "vscode";
import type { LanguageClient, Middleware } from "vscode-languageclient/node";

const LEFT_TO_THE_GRAMMAR = new Set(["comment", "keyword", "number", "operator", "string"]);
const NUMBERS_PER_TOKEN = 5;

export function namesOnly(client: () => Promise<LanguageClient | undefined>): Middleware {
  const filter = async (
    answer: vscode.ProviderResult<vscode.SemanticTokens>,
  ): Promise<vscode.SemanticTokens | null | undefined> => {
    const tokens = await answer;
    const legend = (await client())?.initializeResult?.capabilities.semanticTokensProvider?.legend;
    return tokens && legend ? names(tokens, legend.tokenTypes) : tokens;
  };
  return {
    provideDocumentSemanticTokens: (document, token, next) => filter(next(document, token)),
    provideDocumentRangeSemanticTokens: (document, range, token, next) =>
      filter(next(document, range, token)),
  };
}

function names({ data }: vscode.SemanticTokens, types: string[]): vscode.SemanticTokens {
  const kept = new vscode.SemanticTokensBuilder();
  let [line, column] = [0, 0];
  for (let start = 0; start < data.length; start += NUMBERS_PER_TOKEN) {
    const token = data.subarray(start, start + NUMBERS_PER_TOKEN);
    const [down = 0, across = 0, length = 0, type = 0, modifiers = 0] = token;
    line += down;
    column = down === 0 ? column + across : across;
    if (!LEFT_TO_THE_GRAMMAR.has(types[type] ?? "")) {
      kept.push(line, column, length, type, modifiers);
    }
  }
  return kept.build();
}
