// Reads only the DOM's standard interface, so that jsdom and happy-dom give the same text.
import { MAX_DEPTH, tooDeep } from './limit.js';
import { printPrimitive } from './primitives.js';
import { read, type Reader, type ReaderTable } from './shape.js';

interface DomNode {
  nodeType: number;
  nodeName: string;
  childNodes: ArrayLike<DomNode>;
  textContent: string;
  data: string;
  name: string;
  publicId: string;
  systemId: string;
  prefix: string | null;
  localName: string;
  attributes: ArrayLike<{ name: string; value: string }>;
  getAttribute(name: string): string | null;
  shadowRoot?: DomNode | null;
  host?: DomNode;
  content?: DomNode;
  type: string;
  value: string;
  checked: boolean;
  selected: boolean;
  indeterminate: boolean;
  files?: ArrayLike<{ name: string }> | null;
}

const [ELEMENT, ATTRIBUTE, TEXT, CDATA, INSTRUCTION, COMMENT, DOCUMENT, DOCTYPE] = [1, 2, 3, 4, 7, 8, 9, 10];
const VOID = /^(?:area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '"': '&quot;', '\n': '&#10;' };

const escaped = (text: string, special = /[&<\n]/g) => text.replace(special, (found) => ENTITIES[found] ?? found);
const attribute = (name: string, value: string) => (value === '' ? name : `${name}="${escaped(value, /[&"\n]/g)}"`);

/** What a user has typed or picked, where the attributes do not say it. The dot marks a property. */
function formStateOf(element: DomNode): string[] {
  const flag = (name: 'checked' | 'selected') =>
    element[name] === (element.getAttribute(name) !== null) ? [] : [`.${name}=${element[name]}`];
  const value = (initial: string) =>
    typeof element.value !== 'string' || element.value === initial ? [] : [`.value=${JSON.stringify(element.value)}`];
  if (element.localName === 'option' && 'selected' in element) return flag('selected');
  if (element.localName === 'textarea') return value(element.textContent);
  if (element.localName !== 'input' || !('checked' in element)) return [];
  if (element.type === 'file') return Array.from(element.files ?? [], ({ name }) => attribute('.file', name));
  if (element.type !== 'checkbox' && element.type !== 'radio') return value(element.getAttribute('value') ?? '');
  return [...flag('checked'), ...(element.indeterminate ? ['.indeterminate=true'] : [])];
}

/** Neighbouring texts are joined: where they are split is the parser's or the framework's business. */
function childrenOf(node: DomNode): (DomNode | string)[] {
  const children: (DomNode | string)[] = node.shadowRoot ? [node.shadowRoot] : [];
  const parent = node.localName === 'template' ? (node.content ?? node) : node;
  for (const child of Array.from(parent.childNodes)) {
    if (child.nodeType !== TEXT && child.nodeType !== CDATA) children.push(child);
    else if (typeof children.at(-1) === 'string') children.push((children.pop() as string) + child.data);
    else if (child.data !== '') children.push(child.data);
  }
  return children;
}

function tagOf(node: DomNode): { name: string; start: string } {
  if (node.nodeType !== ELEMENT) {
    const name = node.nodeType === DOCUMENT ? '#document' : node.host ? '#shadow-root' : '#fragment';
    return { name, start: name };
  }
  const name = node.prefix ? `${node.prefix}:${node.localName}` : node.localName;
  const attributes = Array.from(node.attributes).sort((a, b) => (a.name < b.name ? -1 : 1));
  return { name, start: [name, ...attributes.map((a) => attribute(a.name, a.value)), ...formStateOf(node)].join(' ') };
}

/** Text on a line of its own is quoted, so that its white space shows. */
function quoted(text: string, indent: string): string {
  return text.trim().includes('\n') ? printPrimitive(text, indent) : JSON.stringify(text);
}

function markupOf(node: DomNode | string, indent: string): string {
  if (typeof node === 'string') return quoted(node, indent);
  if (node.nodeType === COMMENT) return `<!--${escaped(node.data)}-->`;
  if (node.nodeType === INSTRUCTION) return `<?${node.nodeName} ${escaped(node.data)}?>`;
  if (node.nodeType === DOCTYPE) return `<!DOCTYPE ${[node.name, node.publicId, node.systemId].join(' ').trim()}>`;
  if (indent.length > 2 * MAX_DEPTH) throw tooDeep();
  const { name, start } = tagOf(node);
  const children = childrenOf(node);
  const [first = ''] = children;
  if (children.length === 0 && VOID.test(name)) return `<${start}>`;
  if (children.length <= 1 && typeof first === 'string' && !first.includes('\n')) {
    return `<${start}>${escaped(first)}</${name}>`;
  }
  const inner = `${indent}  `;
  return `<${start}>\n${children.map((child) => `${inner}${markupOf(child, inner)}\n`).join('')}${indent}</${name}>`;
}

const node: Reader = (value, chain) => {
  const { nodeType, name } = value as DomNode;
  if (nodeType === TEXT || nodeType === CDATA) return text('Text', 'data')(value, chain);
  if (nodeType === ATTRIBUTE) return { head: `Attr(${attribute(name, (value as DomNode).value)})`, complete: true };
  return { head: markupOf(value as DomNode, ''), isMarkup: true, complete: true };
};

function list(head: string): Reader {
  return (value) => ({ head, list: true, members: Array.from(value as ArrayLike<unknown>) });
}

function page(head: string, windowOf: (value: object) => unknown): Reader {
  return (value) => {
    const { location, document } = windowOf(value) as { location: { href: string }; document: unknown };
    return { head, slots: Object.entries({ url: location.href, document }) };
  };
}

function text(head: string, property: string): Reader {
  return (value) => ({ head, argument: { value: read(value, property) }, complete: true });
}

const window = page('Window', (value) => value);

export const DOM_READERS: ReaderTable = [
  ['Node', 'nodeType', node],
  ['NodeList', 'item', list('NodeList')],
  ['HTMLCollection', 'item', list('HTMLCollection')],
  ['NamedNodeMap', 'getNamedItem', list('NamedNodeMap')],
  ['DOMTokenList', 'toggle', list('DOMTokenList')],
  ['Window', 'document', window],
  ['BrowserWindow', 'document', window],
  ['JSDOM', 'window', page('JSDOM', (value) => (value as { window: unknown }).window)],
  ['CSSStyleDeclaration', 'cssText', text('CSSStyleDeclaration', 'cssText')],
  ['Location', 'reload', text('Location', 'href')],
];
