import * as ts from 'typescript';
import { is } from 'valibot';
import type { Expansion, Listing } from '../../model/cases.js';
import type { Setting } from '../../options/row.js';
import { SETTINGS } from '../../options/table.js';
import type { FoundTest } from '../found-test.js';
import type { ParsedFile } from './parse.js';
import { nameIn, unwrap } from './syntax.js';
import type { TestSettings } from '../../options/types.js';

interface LiteralSettings extends Pick<FoundTest, 'literals' | 'expansion'> {
  /** `null` when there is a name that only running the file would tell. */
  name: string | null | undefined;
}

const READ_HERE = Object.entries<Setting>(SETTINGS).filter(([, { moment }]) => moment === 'discovery');

/** The properties of an object that is written out in this file, through variables and spreads. */
function propertiesOf(expression: ts.Node | undefined, file: ParsedFile, path: ts.Node[] = []): [string, ts.Node][] {
  const node = expression && unwrap(expression);
  if (!node || path.includes(node)) return [];
  if (ts.isIdentifier(node)) {
    const variable = file.declarationOf(node);
    return variable && ts.isVariableDeclaration(variable)
      ? propertiesOf(variable.initializer, file, [...path, node])
      : [];
  }
  if (!ts.isObjectLiteralExpression(node)) return [];
  return node.properties.flatMap((property): [string, ts.Node][] => {
    if (ts.isSpreadAssignment(property)) return propertiesOf(property.expression, file, [...path, node]);
    const key = nameIn(property.name);
    return key ? [[key, ts.isPropertyAssignment(property) ? unwrap(property.initializer) : property]] : [];
  });
}

function literalOf(node: ts.Node | undefined): string | boolean | undefined {
  if (node?.kind === ts.SyntaxKind.FalseKeyword) return false;
  return node && ts.isStringLiteralLike(node) ? node.text : node?.kind === ts.SyntaxKind.TrueKeyword || undefined;
}

/** Only an object in the setting itself counts: one in a variable may be added to. */
function writtenListing(cases: ts.Node | undefined, fixtures: ts.Node | undefined): Listing | undefined {
  if (!cases) return fixtures ? (ts.isStringLiteralLike(fixtures) ? { glob: fixtures.text } : undefined) : {};
  if (fixtures || !ts.isObjectLiteralExpression(cases)) return undefined;
  const names = cases.properties.map(({ name }) => (name && !ts.isComputedPropertyName(name) ? name.text : undefined));
  return names.every((name): name is string => name !== undefined && name !== '__proto__') ? { names } : undefined;
}

function expansionOf(properties: Map<string, ts.Node>): Expansion | undefined {
  if (!['cases', 'fixtures', 'variant'].some((key) => properties.has(key))) return undefined;
  const written = writtenListing(properties.get('cases'), properties.get('fixtures'));
  return { written, hasVariant: properties.has('variant') };
}

/** What the second argument of `registerUnittest(...)` shows without being evaluated. */
export function literalSettings(call: ts.CallExpression, file: ParsedFile): LiteralSettings {
  const properties = new Map(propertiesOf(call.arguments[1], file));
  const known = READ_HERE.flatMap(([key, { schema }]) => {
    const value = literalOf(properties.get(key));
    return value !== undefined && is(schema, value) ? [[key, value]] : [];
  });
  const { name, ...literals } = Object.fromEntries(known) as TestSettings;
  const expansion = expansionOf(properties);
  return {
    name: name ?? (properties.has('name') ? null : undefined),
    ...(Object.keys(literals).length > 0 && { literals }),
    ...(expansion && { expansion }),
  };
}
