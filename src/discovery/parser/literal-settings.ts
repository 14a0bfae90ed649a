import * as ts from 'typescript';
import type { FoundTest } from '../found-test.js';
import type { ParsedFile } from './parse.js';
import { nameIn, unwrap } from './syntax.js';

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

/** What the second argument of `registerUnittest(...)` shows without being evaluated. */
export function literalSettings(call: ts.CallExpression, file: ParsedFile): LiteralSettings {
  const properties = new Map(propertiesOf(call.arguments[1], file));
  const stringAt = (key: string): string | null | undefined => {
    const value = properties.get(key);
    return value && (ts.isStringLiteralLike(value) ? value.text : null);
  };
  const placement: LiteralSettings['placement'] = {};
  const isolation = stringAt('isolation');
  if (isolation === 'thread' || isolation === 'process') placement.isolation = isolation;
  if (properties.get('serial')?.kind === ts.SyntaxKind.TrueKeyword) placement.serial = true;
  return { name: stringAt('name'), placement };
}
