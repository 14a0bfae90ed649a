import path from 'node:path';
import { cacheFileOf } from '../../loader/disk-cache.js';
import type { Store, StoredItem } from '../../run/feature.js';
import { FACT_VERDICTS_KEY, readFactVerdicts } from './fact-verdicts.js';
import { keepOriginals } from './keep-originals.js';
import { recordsDirOf } from './records-folder.js';
import { deleteFacts, listFacts, type StoredFact } from './stored-facts.js';

/** The facts, and the records of `regress`. */
export const FACT_STORE: Store<StoredItem & StoredFact> = {
  list(project) {
    const { facts, problems } = listFacts(project);
    const verdictOf = readFactVerdicts(project.root);
    const items = facts.map((found) => ({
      ...found,
      path: [found.fact.class, found.fact.method].filter(Boolean),
      text: () => `${JSON.stringify(found.fact, null, 2)}\n`,
      verdict: verdictOf(found),
    }));
    return { items, problems };
  },
  keepOriginals,
  delete: deleteFacts,
  placesOf: ({ root, options }) => ({
    folders: [path.resolve(root, options.factsDir), recordsDirOf(root)],
    files: [cacheFileOf(root, FACT_VERDICTS_KEY)],
  }),
};
