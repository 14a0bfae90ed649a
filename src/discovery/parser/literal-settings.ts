import * as ts from 'typescript';
import { is } from 'valibot';
import type { Setting } from '../../options/row.js';
import { SETTINGS } from '../../options/table.js';
import type { FoundTest } from '../found-test.js';
import type { ParsedFile } from './parse.js';
import { nameIn, unwrap } from './syntax.js';
import type { TestSettings } from '../../options/types.js';

interface LiteralSettings {
  /** `null` when there is a name that only running the file would tell. */
  name: string | null | undefined;
  placement: Pick<FoundTest, 'isolation' | 'serial'>;
}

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

function literalOf(node: ts.Node | undefined): string | true | undefined {
  return node && ts.isStringLiteralLike(node) ? node.text : node?.kind === ts.SyntaxKind.TrueKeyword || undefined;
}

/** What the second argument of `registerUnittest(...)` shows without being evaluated. */
export function literalSettings(call: ts.CallExpression, file: ParsedFile): LiteralSettings {
  const properties = new Map(propertiesOf(call.arguments[1], file));
  const known = Object.entries<Setting>(SETTINGS).flatMap(([key, { schema, moment }]) => {
    const value = literalOf(properties.get(key));
    return moment === 'discovery' && is(schema, value) ? [[key, value]] : [];
  });
  const { name, ...placement } = Object.fromEntries(known) as TestSettings;
  return { name: name ?? (properties.has('name') ? null : undefined), placement };
}
