// A real server and real browsers. Whatever goes wrong in a page fails the test that opened it.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, afterEach, beforeAll, expect } from '@jest/globals';
import { chromium, type Browser, type BrowserContext, type BrowserContextOptions, type Page } from 'playwright-core';
import { createClient, type Client } from '../../dist/client/index.js';
import { ADMIN_KEY, serveKhop } from '../../scripts/lib/khop.mjs';
import { createDatabase } from '../../scripts/lib/postgres.mjs';

export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };
/** A guard against hangs on a slow machine. */
export const PATIENCE_MS = 60_000;

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  const found =
    process.env.CHROMIUM ?? names.flatMap((name) => folders.map((at) => path.join(at, name))).find(fs.existsSync);
  if (!found) throw new Error('There is no Chromium on PATH. Install one, or set CHROMIUM to its executable.');
  return found;
}

interface OpenOptions extends BrowserContextOptions {
  /** Signs in by link with this key; null stays signed out. */
  key?: string | null;
  /** 1 for a second browser. Pages share no storage in any case. */
  browser?: 0 | 1;
}

/** Starts khop on an empty database for the tests of this file. */
export function useConsole(env = {}, serve = serveKhop) {
  let server;
  let databaseUrl;
  const browsers: Browser[] = [];
  let contexts: BrowserContext[] = [];
  let faults: string[] = [];
  let expected: RegExp[] = [];

  function report(fault: string) {
    if (!expected.some((pattern) => pattern.test(fault))) faults.push(fault);
  }

  function watch(page: Page) {
    const checkOrigin = (url: string) => {
      if (!/^(data|blob):/.test(url) && new URL(url).host !== new URL(server.url).host) report(`asked ${url}`);
    };
    page.on('pageerror', (error) => report(String(error.stack)));
    page.on('console', (message) => ['error', 'warning'].includes(message.type()) && report(message.text()));
    page.on('request', (request) => checkOrigin(request.url()));
    page.on('websocket', (socket) => checkOrigin(socket.url()));
    page.on('dialog', (dialog) => {
      report(`a script opened a dialog: ${dialog.message()}`);
      return dialog.dismiss();
    });
  }

  const khop = {
    url: '',
    api: undefined as unknown as Client,

    async open(route = '/', { key = ADMIN_KEY, browser = 0, ...options }: OpenOptions = {}) {
      // Without WebGL, which the console must not need.
      browsers[browser] ??= await chromium.launch({ executablePath: findChromium(), args: ['--disable-3d-apis'] });
      const context = await browsers[browser].newContext({ viewport: { width: 1280, height: 900 }, ...options });
      contexts.push(context);
      context.setDefaultTimeout(PATIENCE_MS);
      context.on('page', watch);
      // A violation that a script catches is not always logged.
      await context.addInitScript(() =>
        addEventListener('securitypolicyviolation', (event) =>
          console.error(`policy violation: ${event.violatedDirective} by ${event.blockedURI}`),
        ),
      );
      const page = await context.newPage();
      if (key !== null) await page.goto(`${khop.url}/#key=${encodeURIComponent(key)}`);
      if (key === null || route !== '/') await khop.visit(page, route);
      return page;
    },

    visit: (page: Page, route: string) => page.goto(`${khop.url}/#${route}`),

    /** Chromium logs each refused or failed request. A test says so before it provokes one. */
    expectLogged: (pattern: RegExp) => expected.push(pattern),

    stop: () => server.stop(),
    async start() {
      server = await serve({ ...env, DATABASE_URL: databaseUrl, PORT: server?.port ?? '0' });
      khop.url = server.url;
      khop.api = createClient({ url: server.url, key: ADMIN_KEY });
    },
  };

  beforeAll(async () => {
    databaseUrl = await createDatabase();
    await khop.start();
  });
  afterEach(async () => {
    const unexpected = [...faults];
    await Promise.all(contexts.map((context) => context.close()));
    [contexts, faults, expected] = [[], [], []];
    expect(unexpected).toEqual([]);
  });
  afterAll(() => Promise.all([server?.stop(), ...browsers.map((browser) => browser.close())]));
  return khop;
}
