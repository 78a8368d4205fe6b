import { once } from 'node:events';
import { WebSocket } from 'ws';
import { ADMIN_KEY } from './khop.mjs';

/** A bare WebSocket to a campaign, as a program without the client would open it. */
export async function openSocket(url, campaignId, query = '') {
  const address = `${url.replace('http', 'ws')}/v1/campaigns/${campaignId}/live${query}`;
  const socket = new WebSocket(address, { headers: { Authorization: `Bearer ${ADMIN_KEY}` } });
  const waiting = new Set();
  const messages = [];
  socket.on('message', (data) => {
    messages.push(JSON.parse(data));
    for (const waiter of waiting) waiter();
  });
  await once(socket, 'open');

  /** The first message since the last command that passes. */
  const take = (test) =>
    new Promise((resolve) => {
      const look = () => {
        const index = messages.findIndex(test);
        if (index < 0) return;
        waiting.delete(look);
        resolve(messages[index]);
      };
      waiting.add(look);
      look();
    });

  let lastId = 0;
  return {
    async command(type, body) {
      const id = ++lastId;
      messages.length = 0;
      socket.send(JSON.stringify({ id, type, body }));
      const reply = await take((message) => message.id === id);
      if (reply.problem) throw new Error(reply.problem.detail);
      return reply;
    },
    recommendationsAt: (version) =>
      take((message) => message.type === 'recommendations' && message.version === version),
    close: () => socket.close(),
  };
}
