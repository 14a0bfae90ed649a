// Finds the values of variables such as DB_PASSWORD in a log, where nothing else shows them to be credentials.
import path from 'node:path';
import { isCredential, isDistinctive } from '../controls/http/credential-names.js';
import { allTextIn } from '../log/bundle.js';

let secrets: [name: string, value: string][] | undefined;

/** Names the variables, and never their values. */
export function secretVariableWarnings(id: string, log: string): string[] {
  secrets ??= Object.entries(process.env as Record<string, string>).filter(
    ([name, value]) => isDistinctive(value) && !path.isAbsolute(value) && isCredential(name, value, 'variable'),
  );
  const text = secrets.length > 0 ? allTextIn(log) : '';
  return secrets
    .filter(([, value]) => text.includes(value) || text.includes(JSON.stringify(value).slice(1, -1)))
    .map(
      ([name]) =>
        `The log of ${id} seems to hold a credential (the value of ${name}). Before you commit it, stop logging that value, or have the test set the variable to a made-up one.`,
    );
}
