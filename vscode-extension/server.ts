import { serve } from "../compiler/lsp/server.js";

serve(process.stdin, process.stdout);
