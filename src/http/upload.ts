import { createHash, randomUUID } from 'node:crypto';
import fs from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import busboy from 'busboy';
import type { Request, Response } from 'express';
import type { z } from 'zod';
import type { Endpoint } from '../api/endpoint.js';
import { quote, Refusal } from '../api/problems.js';
import { isUnavailable } from '../db/unavailable.js';
import type { InputFile } from '../files/input-file.js';
import { bodyOf, isMultipart } from './body.js';
import { faultOfField, faultOfPart, FIELD_BYTES, PartCounter } from './form.js';
import { validate } from '../api/validate.js';

type Declaration = NonNullable<Endpoint['upload']>;

export interface Upload<D extends Declaration> {
  files: { [Name in keyof D['files']]: D['files'][Name]['required'] extends true ? InputFile : InputFile | undefined };
  fields: z.output<D['fields']>;
  /** Of each file's contents, if the request has an idempotency key. */
  digests: string[];
}

/**
 * Streams a multipart body into files, and hands them to `use`. The files are unlinked as soon as they are open, so
 * nothing stays behind, however the request or the process ends.
 */
export async function withUpload<D extends Declaration, T>(
  { request, response }: { request: Request; response: Response },
  declaration: D,
  maxFileBytes: number,
  use: (upload: Upload<D>) => Promise<T>,
): Promise<T> {
  const names = Object.keys(declaration.files);
  if (!isMultipart(request))
    throw new Refusal('malformed_request', `Send multipart/form-data, with the file as "${names[0]}".`);
  const tooLarge = `A file may take ${maxFileBytes / 2 ** 20} MiB. Send a part of it, or raise KHOP_MAX_UNPACKED_MIB.`;
  const fields = new Map<string, string>();
  const files = new Map<string, Promise<InputFile & { digest: string }>>();
  const handles: fs.FileHandle[] = [];

  async function spool(name: string, stream: Readable & { truncated?: boolean }) {
    const file = path.join(tmpdir(), `khop-upload-${randomUUID()}`);
    const handle = await fs.open(file, 'wx+', 0o600);
    handles.push(handle);
    await fs.unlink(file);
    const hash = request.headers['idempotency-key'] ? createHash('sha256') : undefined;
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      hash?.update(chunk);
      await handle.writeFile(chunk);
    }
    return { name, fd: handle.fd, digest: hash?.digest('hex') ?? '' };
  }

  async function receive() {
    const limits = { fileSize: maxFileBytes + 1, fieldSize: FIELD_BYTES, parts: 50 };
    const parser = busboy({ headers: request.headers, limits, defParamCharset: 'utf8', fileHwm: 1 << 20 });
    // Not at once: busboy goes on using the part that it has just announced.
    const fail = (error: Error) => process.nextTick(() => parser.destroy(error));
    const refuse = (detail: string) => fail(new Refusal('invalid_request', detail));
    parser.on('partsLimit', () => refuse('The form has too many parts.'));
    let partsRead = 0;
    parser.on('field', (name, value, info) => {
      partsRead++;
      const fault = faultOfPart(name, info) ?? faultOfField(name, value, info.valueTruncated);
      if (fault) refuse(fault);
      else if (names.includes(name)) refuse(`${quote(name)} must be a file. With curl, write -F ${name}=@FILE.`);
      else if (fields.has(name)) refuse(`${quote(name)} is given twice.`);
      else if (value !== '') fields.set(name, value);
    });
    parser.on('file', (name, stream, { filename, encoding }) => {
      partsRead++;
      stream.on('error', () => {}).on('limit', () => fail(new Refusal('too_large', tooLarge)));
      const fault = faultOfPart(name, { encoding });
      if (fault) return refuse(fault);
      if (!names.includes(name) || files.has(name))
        return refuse(`The file ${quote(name)} is unknown or given twice. The known ones are ${names.join(', ')}.`);
      const spooled = spool(
        filename
          ?.replace(/\p{Cc}/gu, '')
          .trim()
          .slice(-200)
          .toWellFormed() || name,
        stream,
      );
      files.set(name, spooled);
      spooled.catch(fail);
    });
    const parts = new PartCounter(request);
    await pipeline(parts.counting(bodyOf(request, response, names.length * maxFileBytes + 2 ** 20, tooLarge)), parser);
    parts.check(partsRead);
  }

  try {
    await receive().catch((error: NodeJS.ErrnoException) => {
      if (error instanceof Refusal || isUnavailable(error)) throw error;
      if (error.syscall)
        throw new Refusal('unavailable', `The upload could not be buffered on disk (${error.code}). Free some space.`);
      throw new Refusal('malformed_request', `The multipart body cannot be read: ${error.message}.`);
    });
    const received: Record<string, (InputFile & { digest: string }) | undefined> = {};
    for (const name of names) {
      received[name] = await files.get(name);
      if (!received[name] && declaration.files[name].required)
        throw new Refusal('invalid_request', `The file "${name}" is missing. With curl, write -F ${name}=@FILE.`);
    }
    return await use({
      files: received as Upload<D>['files'],
      fields: validate(declaration.fields, Object.fromEntries(fields), 'The form') as Upload<D>['fields'],
      digests: names.map((name) => received[name]?.digest ?? ''),
    });
  } finally {
    await Promise.allSettled(files.values());
    await Promise.all(handles.map((handle) => handle.close()));
  }
}
