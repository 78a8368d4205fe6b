import fs from 'node:fs';
import type { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InvalidArgumentError, type Command } from 'commander';
import { ById } from '../api/common.js';
import { findingsOf, type Verification } from '../api/verification.js';
import { plural } from '../api/words.js';
import { EXIT, Failure } from './exit.js';
import { checkRegular, examples } from './options.js';
import { note, show } from './output.js';
import { clientOf, findCampaign, remoteCommand } from './remote.js';

interface Options {
  head?: string;
  campaign?: string;
}

function campaignId(text: string): string {
  if (ById.shape.id.safeParse(text).success) return text.toLowerCase();
  throw new InvalidArgumentError("It must be the campaign's whole id. No server is asked, so a name will not do.");
}

const FILE_ENDING = /\.(?:ndjson|jsonl?|txt|log|csv|gz)$/i;

/** A campaign may be called like a file, so the file has to be there. */
function isExport(wanted: string, { campaign }: Options): boolean {
  return campaign !== undefined || (FILE_ENDING.test(wanted) && fs.existsSync(wanted));
}

/** The file's text, unpacked if need be. PowerShell writes what is redirected to a file as UTF-16. */
async function* textOf(file: string): AsyncGenerator<string> {
  const stream = fs.createReadStream(checkRegular(file));
  const bytes = file.endsWith('.gz') ? stream.compose<Readable>(createGunzip()) : stream;
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  try {
    for await (const chunk of bytes as AsyncIterable<Buffer>) {
      decoder ??= new TextDecoder(chunk[0] === 0xff ? 'utf-16le' : chunk[0] === 0xfe ? 'utf-16be' : 'utf-8');
      yield decoder.decode(chunk, { stream: true });
    }
  } catch (error) {
    throw new Failure(`${file} cannot be read: ${(error as Error).message}.`);
  }
}

async function verifyFile(file: string, { campaign, head }: Options): Promise<Verification> {
  const { verifyExport } = await import('../audit/verify-export.js');
  return verifyExport(linesOf(textOf(file)), { campaignId: campaign, head });
}

async function verifyOnServer(command: Command, wanted: string, { head }: Options): Promise<Verification> {
  let id: string;
  try {
    ({ id } = await findCampaign(clientOf(command), wanted));
  } catch (error) {
    if (FILE_ENDING.test(wanted)) note(`khop: There is no file ${wanted}, so it was taken for the name of a campaign.`);
    throw error;
  }
  return clientOf(command).verifyCampaign({ id, head });
}

/** Only a line feed ends a line: an id may hold the other characters at which `readline` would split. */
async function* linesOf(pieces: AsyncIterable<string>): AsyncGenerator<string> {
  let rest = '';
  for await (const piece of pieces) {
    const lines = piece.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    yield* lines;
  }
  yield rest;
}

function describe(verification: Verification, isFile: boolean): string {
  const { events, head, fault } = verification;
  if (fault) return `FAILED${fault.code === 'head_not_found' ? '' : ` at event ${fault.version}`}. ${fault.detail}`;
  const what = `${isFile ? 'the chain of ' : ''}${plural(events, 'event')}`;
  return [`Verified ${what}. The last hash is ${head}.`, ...findingsOf(verification)].join('\n');
}

export function addVerifyCommand(program: Command): void {
  const verify = remoteCommand(
    program,
    'verify <campaign>',
    'replay the log, and check its hash chain and the stored ψ; or check an exported log, with no server',
  )
    .option('--head <hash>', 'a hash noted earlier, which some event must have', (text) => text.trim().toLowerCase())
    .option('--campaign <id>', "for a file whose first event does not state it: the campaign's id", campaignId);
  examples(verify, 'verify spring', 'verify spring --head "$(cat spring.head)"', 'verify spring-events.ndjson').action(
    async (wanted: string, options: Options) => {
      const isFile = isExport(wanted, options);
      const verification = await (isFile ? verifyFile(wanted, options) : verifyOnServer(verify, wanted, options));
      show(verify, verification, () => describe(verification, isFile));
      if (!verification.ok) process.exitCode = EXIT.verificationFailed;
    },
  );
}
