// How the token reaches the other tabs of this browser.
//
// A cookie would be sent to every server on this host, whatever its port. Local storage keeps to one port, but is open to
// any page that another program once served there. So it gets the token only under a one-time pad. The server makes the
// pad at each start, and puts it in the page only when a tab is opened by the user, by the page itself or
// with the token.

const SHARED = 'difflogtest-shared';

const [padId, pad] = document.querySelector<HTMLMetaElement>('meta[name=pad]')?.content.split(' ') ?? [];

/** Hides a token, and brings a hidden one back. */
function padded(hex: string, pad: string): string {
  return Array.from(pad, (digit, at) => (parseInt(digit, 16) ^ parseInt(hex.charAt(at), 16)).toString(16)).join('');
}

function sharedToken(): string | undefined {
  const [id, hidden] = localStorage.getItem(SHARED)?.split(' ') ?? [];
  return pad && hidden && id === padId ? padded(hidden, pad) : undefined;
}

/** Takes the token out of the address, so that a copied link does not carry it. */
export function takeToken(): string | null {
  const given = new URLSearchParams(location.search).get('token');
  if (given) history.replaceState(null, '', location.pathname + location.hash);
  const token = given || sharedToken();
  if (token) sessionStorage.setItem('token', token);
  return sessionStorage.getItem('token');
}

/** Only for a token that the server has taken: another would shut the other tabs out, and give the pad away. */
export function shareToken(token: string): void {
  if (pad) localStorage.setItem(SHARED, `${padId} ${padded(token, pad)}`);
}

/** Whether another site opened this tab, which would have had the token if the user had opened it. */
export const isHeldBack = (): boolean => !pad && localStorage.getItem(SHARED) !== null;
