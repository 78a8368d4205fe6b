// Finding things as a user does: by role and name.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { expect } from '@jest/globals';
import type { Locator, Page } from 'playwright-core';
import { until } from '../../scripts/lib/khop.mjs';
import { PATIENCE_MS } from './console.js';

type Scope = Page | Locator;

const byRole = (role: Parameters<Page['getByRole']>[0]) => (scope: Scope, name: string | RegExp) =>
  scope.getByRole(role, { name, exact: true });

export const button = byRole('button');
export const link = byRole('link');
export const card = byRole('region');
export const group = byRole('group');
export const field = (scope: Scope, label: string) => scope.getByLabel(label, { exact: true });
export const toast = (page: Page) => page.getByRole('status', { name: 'Result' });
export const connection = (page: Page) => page.getByRole('status', { name: 'Connection' });
export const figure = (page: Page, name: string) => group(page, name).locator('> strong');

/** Waits for `read` to give the expected value, and fails with the last one that it gave. */
export async function eventually(read: () => Promise<unknown>, expected: unknown) {
  const check = async () => expect(await read()).toEqual(expected);
  const holds = () =>
    check().then(
      () => true,
      () => false,
    );
  await until(holds, PATIENCE_MS).catch(check);
}

const textsOf = async (locator: Locator) =>
  (await locator.allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());

/** The one element's whole text is this. */
export const reads = (locator: Locator, text: string) => eventually(() => textsOf(locator), [text]);

/** The one element's text holds this. */
export const shows = (locator: Locator, text: string) =>
  eventually(() => textsOf(locator), [expect.stringContaining(text)]);

/** A table has these rows, each of which holds its text. */
export function hasRows(page: Page, table: string, rows: string[]) {
  const found = page.getByRole('table', { name: table, exact: true }).locator('tbody tr');
  return eventually(
    () => textsOf(found),
    rows.map((row) => expect.stringContaining(row)),
  );
}

export const file = (name: string, text: string) => ({ name, mimeType: 'text/csv', buffer: Buffer.from(text) });

export async function download(page: Page, name: string) {
  const [saved] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return fs.readFileSync(await saved.path(), 'utf8');
}

const AXE = fs.readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** What axe finds against WCAG 2.1 AA: contrast, labels, roles and the like. */
export async function accessibilityFaults(page: Page) {
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(AXE);
  const { violations } = await page.evaluate(
    'axe.run({ runOnly: ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], resultTypes: ["violations"], preload: false })',
  );
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}
