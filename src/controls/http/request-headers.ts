// Which headers of a request the log shows. They are the same on a machine that has no credentials.
import { ISSUED, REDACTED } from '../../model/recording.js';
import { isDistinctive } from './credential-names.js';
import { headerOf, type HeaderList, type Sent } from './exchange.js';

/** Clients and SDKs add these, and they vary by machine, version or run. */
const ADDED = [
  /^(?:host|connection|keep-alive|expect|te|transfer-encoding|accept-encoding|content-(?:length|md5|digest)|priority)$/,
  /^(?:sec|proxy|x-stainless|amz-sdk|x-amz-(?:sdk|checksum|content|decoded)|x-b3|x-datadog|datadog|x-stripe-client)-/,
  /^(?:traceparent|tracestate|baggage|b3|newrelic|sentry-trace|x-cloud-trace-context|x-goog-api-client|x-client-info)$/,
  /(?:^|-)(?:user-?agent|date|timestamp|nonce|telemetry|traceparent|(?:request|correlation|trace|span|invocation)-?id)$/,
  /-(?:sdk|client|lib|library|runtime)-version$|-client-meta$/,
];
const DEFAULTS = [
  'accept: */*',
  'accept: application/json, text/plain, */*',
  'accept-language: *',
  'accept-language: en',
];

export const schemeOf = (value: string): string => /^(?:basic|bearer|bot|digest|token) (?=\S)/i.exec(value)?.[0] ?? '';

/** In the order of their names. Of two with one name, the first counts. */
export function headersSetIn(headers: HeaderList): HeaderList {
  return [...new Map(headers.map(([name, value]) => [name.toLowerCase(), value] as const).reverse())]
    .filter(([name, value]) => value !== '' && !DEFAULTS.includes(`${name}: ${value}`))
    .filter(([name]) => !ADDED.some((pattern) => pattern.test(name)))
    .sort(([a], [b]) => (a < b ? -1 : 1));
}

/** Whether it holds a credential of this machine, and not just those that a server gave. */
const isOwn = (hidden: string) => hidden.replace(ISSUED, '').includes(REDACTED);

function carries(header: string, value = '', isCredential = true): boolean {
  const token = header.slice(schemeOf(header).length);
  if (!isCredential) return token === value && isDistinctive(value);
  const text = /^basic /i.test(header) ? `${token}:${Buffer.from(token, 'base64').toString()}` : token;
  return isDistinctive(value) ? text.includes(value) : value !== '' && text.split(':').includes(value);
}

/** Notes the variables that its headers came from. What such a header holds belongs to this machine, so it is hidden too. */
export function withOrigins(sent: Sent, hidden: Sent, variables: NodeJS.ProcessEnv): Sent {
  const names = Object.keys(variables).filter((name) => !name.startsWith('npm_'));
  const origins: Sent['origins'] = {};
  const headers = hidden.headers.map(([header, value]): HeaderList[number] => {
    const real = headerOf(sent.headers, header) ?? '';
    const from = names.filter((name) => carries(real, variables[name], isOwn(value))).sort();
    if (from.length === 0 || header === 'content-type') return [header, value];
    origins[header] = from;
    return [header, isOwn(value) ? value : REDACTED];
  });
  return { ...hidden, headers, origins };
}

/** A recording keeps only these: a replay logs the others as the code sets them. */
export const headersToKeep = (headers: HeaderList): HeaderList =>
  headers.filter(([name, value]) => name === 'content-type' || isOwn(value));

/** A credential is shown as it was recorded, unless the request lacks it though the variables that held it are set. */
export function replayedHeaders(sent: Sent, hidden: Sent, recorded: Sent, variables: NodeJS.ProcessEnv) {
  const shown = new Map(hidden.headers.filter(([, value]) => !isOwn(value)));
  const warnings: string[] = [];
  for (const [header, value] of recorded.headers) {
    if (!isOwn(value) || shown.get(header)?.match(ISSUED)) continue;
    const real = headerOf(sent.headers, header);
    const from = recorded.origins?.[header] ?? [];
    const isSet = from.length > 0 && from.every((name) => variables[name]);
    if (!real && isSet) continue;
    const scheme = schemeOf(real ?? '');
    shown.set(header, scheme && schemeOf(value) ? scheme + value.slice(schemeOf(value).length) : value);
    const start = `makes the request ${recorded.method} ${recorded.url}`;
    const remedy = 'If that is right, record the test again with --refresh-http.';
    if (real === undefined && from.length === 0)
      warnings.push(`${start} without the header ${header}, which it had when it was recorded. ${remedy}`);
    else if (
      real &&
      isSet &&
      !from.some((name) => real.includes(variables[name] ?? '') || carries(real, variables[name]))
    )
      warnings.push(
        `${start} with another ${header} than ${from.join(' or ')} holds, unlike when it was recorded. ${remedy}`,
      );
  }
  return { headers: [...shown].sort(([a], [b]) => (a < b ? -1 : 1)), warnings };
}
