import { serve } from "../../lsp/server.js";

export function run(): void {
  serve(process.stdin, process.stdout);
}
