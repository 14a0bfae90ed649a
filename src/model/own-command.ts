const LAUNCHERS = new Map([
  ['pnpm', 'pnpm exec'],
  ['yarn', 'yarn'],
  ['bun', 'bunx'],
]);

const INSTALLERS = new Map([
  ['pnpm', 'pnpm add --save-dev'],
  ['yarn', 'yarn add --dev'],
  ['bun', 'bun add --dev'],
]);

const managerIn = (userAgent = process.env.npm_config_user_agent ?? '') => userAgent.split('/')[0] ?? '';

/** The command that adds development dependencies, with the package manager that started this process. */
export const installCommand = (packages: string, userAgent?: string): string =>
  `${INSTALLERS.get(managerIn(userAgent)) ?? 'npm install --save-dev'} ${packages}`;

/** An installed program as the user would start it. */
export const launchCommand = (program: string, userAgent?: string): string =>
  `${LAUNCHERS.get(managerIn(userAgent)) ?? 'npx'} ${program}`;

/**
 * Our command as the user would type it, through the package manager that started this process. Every hint and
 * message takes it from here. It goes by the package's name: for any other, npx may fetch a stranger's package.
 */
export function ownCommand(rest = '', userAgent?: string): string {
  return launchCommand(rest ? `difflogtest ${rest}` : 'difflogtest', userAgent);
}
