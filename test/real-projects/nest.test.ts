import { test } from 'node:test';
import { checkRealProject } from './real-project.js';

const files = {
  'package.json': '{}',
  'tsconfig.json': JSON.stringify({
    compilerOptions: {
      module: 'commonjs',
      target: 'es2021',
      emitDecoratorMetadata: true,
      experimentalDecorators: true,
      allowSyntheticDefaultImports: true,
      rootDir: 'src',
      outDir: 'dist',
      types: [],
    },
    include: ['src'],
  }),
  // The entities import one another, and no column names its type.
  'src/shelf.entity.ts': `
import { Column, Entity, OneToMany, PrimaryGeneratedColumn } from 'typeorm';
import { Book } from './book.entity';

@Entity()
export class Shelf {
  @PrimaryGeneratedColumn() id: number;
  @Column() label: string;
  @OneToMany(() => Book, (book) => book.shelf) books: Book[];
}`,
  'src/book.entity.ts': `
import { Column, CreateDateColumn, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { Shelf } from './shelf.entity';

@Entity()
export class Book {
  @PrimaryGeneratedColumn() id: number;
  @Column({ unique: true }) title: string;
  @Column({ default: false }) lent: boolean;
  @CreateDateColumn() added: Date;
  @ManyToOne(() => Shelf, (shelf) => shelf.books, { cascade: true, eager: true }) shelf: Shelf;
}`,
  'src/books.service.ts': `
import { Injectable, NotFoundException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import { Book } from './book.entity';

@Injectable()
export class BooksService {
  constructor(@InjectRepository(Book) private readonly books: Repository<Book>) {}

  add(title: string) {
    return this.books.save(this.books.create({ title, shelf: { label: title[0].toUpperCase() } }));
  }

  async find(id: number) {
    const book = await this.books.findOneBy({ id });
    if (!book) throw new NotFoundException('No book ' + id);
    return book;
  }
}`,
  'src/books.controller.ts': `
import { Body, Controller, Get, Param, ParseIntPipe, Post } from '@nestjs/common';
import { BooksService } from './books.service';

@Controller('books')
export class BooksController {
  constructor(private readonly service: BooksService) {}

  @Post()
  async add(@Body('title') title: string) {
    return { id: (await this.service.add(title)).id };
  }

  @Get(':id')
  async find(@Param('id', ParseIntPipe) id: number) {
    const { title, lent, shelf } = await this.service.find(id);
    return { title, lent, shelf: shelf.label };
  }
}`,
  'src/app.module.ts': `
import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Book } from './book.entity';
import { BooksController } from './books.controller';
import { BooksService } from './books.service';

@Module({
  imports: [
    TypeOrmModule.forRoot({
      type: 'better-sqlite3',
      database: ':memory:',
      entities: [__dirname + '/**/*.entity{.ts,.js}'],
      synchronize: true,
      retryAttempts: 0,
    }),
    TypeOrmModule.forFeature([Book]),
  ],
  controllers: [BooksController],
  providers: [BooksService],
})
export class AppModule {}`,
  'src/scenarios.ts': `
import { INestApplication, ModuleMetadata } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { getRepositoryToken } from '@nestjs/typeorm';
import * as request from 'supertest';
import { DataSource } from 'typeorm';
import { AppModule } from './app.module';
import { Book } from './book.entity';
import { BooksController } from './books.controller';
import { BooksService } from './books.service';

async function withApp<T>(metadata: ModuleMetadata, use: (app: INestApplication) => Promise<T>) {
  const app = await (await Test.createTestingModule(metadata).compile()).createNestApplication().init();
  return use(app).finally(() => app.close());
}

export const stored = () =>
  withApp({ imports: [AppModule] }, async (app) => {
    const http = () => request(app.getHttpServer());
    const added = await http().post('/books').send({ title: 'maps' });
    const answers = [added, await http().get('/books/1'), await http().get('/books/2'), await http().get('/books/x')];
    const { columns } = app.get(DataSource).getMetadata(Book);
    return {
      answers: answers.map(({ status, body }) => [status, body.message ?? body]),
      columns: columns.map((column) => column.databaseName + ' ' + app.get(DataSource).driver.normalizeType(column)),
      isOurClass: (await app.get(BooksService).find(1)) instanceof Book,
    };
  });

export const entity = () =>
  withApp({ imports: [AppModule] }, async (app) => {
    const service = app.get(BooksService);
    return [await service.add('maps'), await service.add('maps').catch((error) => error)];
  });

const fakeBooks = { provide: getRepositoryToken(Book), useValue: { create: (book) => book, save: async () => ({ id: 7 }) } };

export const response = () =>
  withApp({ controllers: [BooksController], providers: [BooksService, fakeBooks] }, async (app) =>
    request(app.getHttpServer()).post('/books').send({ title: 'maps', password: 'open-sesame' }).auth('reader', 'open-sesame'),
  );`,
};

test('NestJS with TypeORM and supertest', (t) =>
  checkRealProject(t, {
    packages: [
      'typescript=typescript-5',
      ...['common', 'core', 'platform-express', 'testing', 'typeorm'].map((name) => `@nestjs/${name}`),
      'supertest',
      'typeorm',
    ],
    files,
    // The default of TypeScript 5, for which Nest's template was written.
    tscFlags: ['--esModuleInterop', 'false', '--ignoreDeprecations', '6.0'],
    values: {
      stored: {
        answers: [
          [201, { id: 1 }],
          [200, { title: 'maps', lent: false, shelf: 'M' }],
          [404, 'No book 2'],
          [400, 'Validation failed (numeric string is expected)'],
        ],
        columns: ['id integer', 'title varchar', 'lent boolean', 'added datetime', 'shelfId integer'],
        isOurClass: true,
      },
    },
    outputs: {
      entity: `[
  Book {
    title: "maps",
    shelf: Shelf {
      label: "M",
      id: 1,
    },
    id: 1,
    lent: false,
    added: Date(<TIMESTAMP>),
  },
  QueryFailedError("SqliteError: UNIQUE constraint failed: book.title") {
    query: \`INSERT INTO "book"("id", "title", "lent", "added", "shelfId") VALUES (NULL, ?, 0, datetime('now'), 2)\`,
    parameters: [
      "maps",
    ],
    driverError: SqliteError("UNIQUE constraint failed: book.title") {
      code: "SQLITE_CONSTRAINT_UNIQUE",
    },
    code: "SQLITE_CONSTRAINT_UNIQUE",
  },
]`,
      response: `Response {
  status: 201,
  headers: {
    "x-powered-by": "Express",
    "content-type": "application/json; charset=utf-8",
    "content-length": "8",
    etag: 'W/"<BODY_DIGEST>"',
    date: "<TIMESTAMP>",
    connection: "close",
  },
  text: '{"id":7}',
  [request]: "POST http://127.0.0.1:<PORT>/books",
  [sent]: {
    title: "maps",
    password: (hidden),
  },
}`,
    },
    needProcess: ['stored', 'entity'],
    change: { file: 'src/book.entity.ts', from: 'default: false', to: 'default: true', fails: ['stored', 'entity'] },
  }));
