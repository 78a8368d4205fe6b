import { once } from 'node:events';
import net from 'node:net';

/** A loopback relay to the Postgres at `url`, whose links can fail as a network's do. It has a `url` of its own. */
export async function startRelay(url) {
  const { hostname, port } = new URL(url);
  const sockets = new Set();
  const links = new Set();
  let isCut = false;
  const keep = (socket) => {
    sockets.add(socket);
    return socket.on('error', () => {}).once('close', () => sockets.delete(socket));
  };

  const server = net.createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    keep(client);
    if (isCut) return void client.resume();
    const link = [client, keep(net.connect({ host: hostname, port, allowHalfOpen: true, noDelay: true }))];
    links.add(link);
    for (const [from, to] of [link, link.toReversed()])
      from.once('close', () => links.delete(link) && to.end()).pipe(to);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  /** The open links lose all that is sent on them, for good. Neither end is told, not even that the other has closed. */
  function silence() {
    for (const link of links) for (const socket of link) socket.unpipe().resume();
    links.clear();
  }

  return {
    url: Object.assign(new URL(url), { port: server.address().port }).href,
    silence,
    /** Silences new links too, until `mend`. */
    cut() {
      isCut = true;
      silence();
    },
    mend: () => void (isCut = false),
    close() {
      for (const socket of sockets) socket.destroy();
      return once(server.close(), 'close');
    },
  };
}
