import { existsSync } from 'node:fs';
import path from 'node:path';
import { loadProject, searchOf, type Project } from '../../config/load-project.js';
import { configFileIn } from '../../config/project-root.js';
import { listSources } from '../../discovery/source-files.js';
import { foldersAbove, relativePath } from '../../model/paths.js';
import { logsDirAt } from '../../run/other-baselines.js';

/** As a command with this call's flags would find it from inside that folder. */
async function projectAt(folder: string, { overrides }: Project): Promise<Project> {
  const load = (place: { root?: string; config?: string }) =>
    loadProject({
      place: 'flag',
      folder: process.cwd(),
      values: { ...overrides, root: undefined, config: undefined, ...place },
    });
  const config = configFileIn(folder);
  const byConfig = config && (await load({ config: relativePath(process.cwd(), config) }));
  return byConfig && byConfig.options.root !== undefined
    ? byConfig
    : load({ root: relativePath(process.cwd(), folder) || '.' });
}

/** The outermost packages below the root that have no config file, and keep their own logs all the same. */
async function packagesWithLogs(project: Project, sources: string[]): Promise<string[]> {
  const packages: string[] = [];
  for (const folder of new Set(sources.flatMap(foldersAbove))) {
    const root = path.join(project.root, folder);
    if (packages.some((outer) => folder.startsWith(`${outer}/`)) || !existsSync(path.join(root, 'package.json')))
      continue;
    const logsDir = await logsDirAt(root, project);
    if (logsDir !== undefined && logsDir !== project.logsDir) packages.push(folder);
  }
  return packages;
}

/** A project's sources, and the folders below it that have a config file of their own. */
export async function contentsOf(project: Project): Promise<{ sources: string[]; configured: string[] }> {
  const { root, skipDirs, asksGit } = searchOf(project);
  const configured: string[] = [];
  return { sources: await listSources(root, skipDirs, asksGit, (folder) => configured.push(folder)), configured };
}

/** The project and all below it, each without the files of the others. */
export async function projectsFrom(project: Project, seen = new Set<string>()): Promise<Project[]> {
  const { root, logsDir, options } = project;
  if (seen.has(`${root}\0${logsDir}`)) return [];
  seen.add(`${root}\0${logsDir}`);
  const { sources, configured } = await contentsOf(project);
  const packages = await packagesWithLogs(project, sources);
  const skipDirs = [...options.skipDirs, ...packages.map((folder) => `./${folder}`)];
  const projects: Project[] = [{ ...project, options: { ...options, skipDirs } }];
  for (const folder of [...configured, ...packages.map((each) => path.join(root, each))].sort()) {
    projects.push(...(await projectsFrom(await projectAt(folder, project), seen)));
  }
  return projects;
}
