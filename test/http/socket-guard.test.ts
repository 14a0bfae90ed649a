import assert from 'node:assert/strict';
import { once } from 'node:events';
import net from 'node:net';
import { test } from 'node:test';
import { isOnThisMachine, OwnServers } from '../../src/controls/http/own-servers.js';
import { SocketGuard } from '../../src/controls/http/socket-guard.js';

test('tells the names of this machine from those that only look like them', () => {
  const own = ['localhost', 'app.localhost', 'LOCALHOST.', '127.8.0.1', '[::1]', '::ffff:127.0.0.1'];
  const others = ['localhost.invalid', 'notlocalhost', '127.0.0.1.invalid'];
  assert.deepEqual(
    [...own, ...others].filter((host) => isOnThisMachine({ host })),
    own,
  );
});

test('stops a connection to another machine before it is made, unless it is for a recording', async (t) => {
  // No socket is ever opened here.
  const connect = t.mock.method(net.Socket.prototype, 'connect', function (this: net.Socket) {
    return this;
  });
  const guard = new SocketGuard(new OwnServers(), (message) => new Error(message));
  const undos = guard.watch();
  try {
    const [error] = (await once(net.connect(5432, 'db.invalid'), 'error')) as [Error];
    assert.match(error.message, /connection to db\.invalid:5432 was stopped/);
    assert.equal(connect.mock.callCount(), 0);
    guard.allow(() => net.connect(443, 'api.invalid'));
    net.connect(5432, 'localhost');
    assert.equal(connect.mock.callCount(), 2);
  } finally {
    for (const undo of undos) undo?.();
  }
});
