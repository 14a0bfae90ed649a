import { test } from 'node:test';
import { checkRealProject, MODERN_TSCONFIG } from './real-project.js';

const files = {
  'tsconfig.json': MODERN_TSCONFIG,
  // The migrations and the scenarios must see one copy of this.
  'src/schema.ts': `
export enum Table { Accounts = 'accounts' }
export const steps: string[] = [];`,
  'src/migrations/1-accounts.ts': `
import type { Knex } from 'knex';
import { steps, Table } from '../schema.js';

export async function up(db: Knex) {
  steps.push('create');
  await db.schema.createTable(Table.Accounts, (table) => {
    table.increments();
    table.string('name').notNullable().unique();
  });
}

export async function down(db: Knex) {
  steps.push('drop');
  await db.schema.dropTable(Table.Accounts);
}`,
  'src/migrations/2-balance.ts': `
import type { Knex } from 'knex';
import { Table } from '../schema.js';

export const up = (db: Knex) => db.schema.alterTable(Table.Accounts, (table) => table.integer('cents').defaultTo(100));
export const down = (db: Knex) => db.schema.alterTable(Table.Accounts, (table) => table.dropColumn('cents'));`,
  'src/seeds/accounts.ts': `
import type { Knex } from 'knex';
import { Table } from '../schema.js';

export const seed = (db: Knex) => db(Table.Accounts).insert([{ name: 'rent' }, { name: 'food' }]);`,
  'src/scenarios.ts': `
import { join } from 'node:path';
import knex, { type Knex } from 'knex';
import { steps, Table } from './schema.js';

async function withDatabase<T>(use: (db: Knex) => Promise<T>) {
  const db = knex({
    client: 'better-sqlite3',
    connection: { filename: ':memory:' },
    useNullAsDefault: true,
    migrations: { directory: join(import.meta.dirname, 'migrations') },
    seeds: { directory: join(import.meta.dirname, 'seeds') },
  });
  try {
    await db.migrate.latest();
    await db.seed.run();
    return await use(db);
  } finally {
    await db.destroy();
  }
}

export const transfers = () =>
  withDatabase(async (db) => {
    const move = (cents: number) =>
      db.transaction(async (within) => {
        await within(Table.Accounts).where({ name: 'food' }).increment('cents', cents);
        const [rent] = await within(Table.Accounts).where({ name: 'rent' }).decrement('cents', cents).returning('cents');
        if (rent.cents < 0) throw new Error('overdrawn');
      });
    await move(30);
    const refusal = await move(500).catch((error) => error.message);
    const balances = await db(Table.Accounts).orderBy('id').pluck('cents');
    await db.migrate.rollback();
    return { refusal, balances, steps, hasTable: await db.schema.hasTable(Table.Accounts) };
  });

export const duplicate = () => withDatabase((db) => db(Table.Accounts).insert({ name: 'rent' }).catch((error) => error));`,
};

test('knex with TypeScript migrations and better-sqlite3', (t) =>
  checkRealProject(t, {
    packages: ['knex'],
    files,
    values: {
      transfers: { refusal: 'overdrawn', balances: [70, 130], steps: ['create', 'drop'], hasTable: false },
    },
    outputs: {
      duplicate: `SqliteError("insert into \`accounts\` (\`name\`) values ('rent') - UNIQUE constraint failed: accounts.name") {
  code: "SQLITE_CONSTRAINT_UNIQUE",
}`,
    },
    needProcess: ['transfers', 'duplicate'],
    change: { file: 'src/migrations/2-balance.ts', from: '100', to: '200', fails: ['transfers'] },
  }));
