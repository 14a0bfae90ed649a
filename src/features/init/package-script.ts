const STRING_OR_BRACE = /"(?:[^"\\]|\\.)*"(?:\s*:\s*)?|[{}]/g;

/** Just past the opening brace of the top-level `scripts`. */
function scriptsStart(json: string): number | undefined {
  let depth = 0;
  let start: number | undefined;
  for (const { 0: token, index } of json.matchAll(STRING_OR_BRACE)) {
    if (token === '{') depth++;
    else if (token === '}') depth--;
    else if (depth === 1 && /^"scripts"\s*:/.test(token)) start = index + token.length + 1;
  }
  return start;
}

/** Inserts a script into the text of a valid package.json. Printing it anew would reflow what the user has laid out. */
export function withScript(json: string, name: string, command: string): string {
  const isEmpty = !json.includes('"');
  const lineEnd = json.includes('\r\n') ? '\r\n' : '\n';
  const indent = isEmpty ? '  ' : /\n([ \t]*)"/.exec(json)?.[1];
  const breakAt = (depth: number) => (indent === undefined ? ' ' : lineEnd + indent.repeat(depth));
  const entry = `${JSON.stringify(name)}: ${JSON.stringify(command)}`;

  const start = scriptsStart(json);
  if (start === undefined) {
    const members = json.slice(0, json.lastIndexOf('}')).replace(/[ \t\r\n]+$/, '');
    const scripts = `${breakAt(1)}"scripts": {${breakAt(2)}${entry}${breakAt(1)}}`;
    return (
      members +
      (isEmpty ? scripts + breakAt(0) + json.slice(json.lastIndexOf('}')) : `,${scripts}${json.slice(members.length)}`)
    );
  }
  const [before, after] = [json.slice(0, start), json.slice(start)];
  const rest = after.trimStart();
  if (rest.startsWith('}')) return before + breakAt(2) + entry + breakAt(1) + rest;
  return `${before}${after.slice(0, -rest.length)}${entry},${after}`;
}
