import { readFileSync } from 'node:fs';
import path from 'node:path';
import { ownCommand } from '../../model/own-command.js';

/** What the page may do wherever it is shown: nothing that is not named beside this. */
export const BASE_POLICY = "default-src 'none'; img-src data:; base-uri 'none'; form-action 'none'";

export const readPageFile = (name: 'page.js' | 'page.css'): string =>
  readFileSync(path.join(import.meta.dirname, name), 'utf8');

export function shellOf({ head, body }: { head: string; body: string }): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
${head}
<meta name="command" content="${ownCommand()}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>difflogtest review</title>
<link rel="icon" href="data:,">
</head>
<body>
<div id="app"></div>
<noscript>This page needs JavaScript.</noscript>
${body}
</body>
</html>
`;
}
