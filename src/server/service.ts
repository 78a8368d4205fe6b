import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Logger } from 'pino';
import { ensureAdminKey, type AdminKey } from '../access/admin-key.js';
import { Gate } from '../http/gate.js';
import { keyRoutes } from '../access/routes.js';
import { auditRoutes } from '../audit/routes.js';
import { importRoutes } from '../campaigns/import/routes.js';
import { listRoutes } from '../campaigns/list-routes.js';
import { campaignRoutes } from '../campaigns/routes.js';
import { estimateRoutes } from '../estimates/routes.js';
import { Jobs } from './jobs.js';
import { networkRoutes } from '../networks/routes.js';
import { peopleRoutes } from '../people/routes.js';
import { simulationRoutes } from '../simulations/routes.js';
import { webhookRoutes } from '../webhooks/routes.js';
import { createApp } from './app.js';
import { Core } from './core.js';
import { Incoming } from './incoming.js';
import type { Settings } from '../config/settings.js';
import { SetupError } from '../config/setup-error.js';
import { Sockets } from './sockets.js';

/** How long requests under way get to finish at shutdown. */
const GRACE_MS = 10_000;

type Server = http.Server<typeof Incoming>;

export interface Service {
  url: string;
  adminKey: AdminKey;
  core: Core;
  /** Stops taking work, finishes what is under way, and stops the embedded database last. */
  close(): Promise<void>;
}

export async function startService(settings: Settings, log: Logger): Promise<Service> {
  const core = await Core.start(settings, log);
  const gate = new Gate(core.database, settings.rateLimit);
  const sockets = new Sockets(core, gate);
  const routes = [
    keyRoutes,
    networkRoutes,
    campaignRoutes,
    listRoutes,
    importRoutes,
    auditRoutes,
    peopleRoutes,
    estimateRoutes,
    simulationRoutes,
    webhookRoutes,
  ].flatMap((feature) => feature(core));
  const app = createApp(core, gate, routes);
  // Uploads may be slow, and a query may name a thousand users. Keep-alive outlasts the usual 60 s of a proxy.
  const limits = {
    requestTimeout: 3_600_000,
    headersTimeout: 30_000,
    keepAliveTimeout: 65_000,
    maxHeaderSize: 128 * 1024,
  };
  const server = http.createServer({ ...limits, IncomingMessage: Incoming }, app).on('checkContinue', app);
  server.on('upgrade', (request, socket, head) => void sockets.upgrade(request, socket, head));

  let jobs: Jobs | undefined;
  async function close(): Promise<void> {
    await Promise.all([stopListening(server), sockets.close(GRACE_MS), jobs?.stop()]);
    gate.close();
    await core.close();
  }

  try {
    const adminKey = await ensureAdminKey(core);
    await listen(server, settings);
    jobs = new Jobs(core);
    const { address, port } = server.address() as AddressInfo;
    const host = ['0.0.0.0', '::'].includes(address) ? 'localhost' : address.includes(':') ? `[${address}]` : address;
    return { url: `http://${host}:${port}`, adminKey, core, close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function listen(server: Server, { host, port }: Settings): Promise<void> {
  try {
    await once(server.listen({ host, port, backlog: 4096 }), 'listening');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new SetupError(
      code === 'EADDRINUSE'
        ? `Port ${port} on ${host} is in use. Stop what has it, or set PORT to another.`
        : `khop cannot listen on ${host}:${port} (${message}). Check HOST and PORT.`,
    );
  }
}

async function stopListening(server: Server): Promise<void> {
  const closed = new Promise((resolve) => server.close(resolve));
  const idle = setInterval(() => server.closeIdleConnections(), 50);
  const grace = setTimeout(() => server.closeAllConnections(), GRACE_MS);
  await closed;
  clearInterval(idle);
  clearTimeout(grace);
}
