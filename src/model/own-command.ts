const LAUNCHERS = new Map([
  ['pnpm', 'pnpm exec'],
  ['yarn', 'yarn'],
  ['bun', 'bunx'],
]);

/**
 * Our command as the user would type it, through the package manager that started this process. Every hint and
 * message takes it from here. It goes by the package's name: for any other, npx may fetch a stranger's package.
 */
export function ownCommand(rest = '', userAgent = process.env.npm_config_user_agent ?? ''): string {
  const [manager = ''] = userAgent.split('/');
  return [LAUNCHERS.get(manager) ?? 'npx', 'difflogtest', rest].filter(Boolean).join(' ');
}
