import type { ReactNode } from 'react';
import { useCommand } from '../app/queries.js';

/** Long enough for the browser to have begun saving. */
const KEEP_URL_MS = 60_000;

interface Props {
  fileName: string;
  /** A link could not carry the key, so the content is fetched and then saved. */
  content: () => Promise<Response> | Response;
  children: ReactNode;
}

export function DownloadButton({ fileName, content, children }: Props) {
  const download = useCommand(
    async () => {
      const url = URL.createObjectURL(await (await content()).blob());
      Object.assign(document.createElement('a'), { href: url, download: fileName }).click();
      setTimeout(() => URL.revokeObjectURL(url), KEEP_URL_MS);
    },
    { toast: true },
  );
  return (
    <button type="button" disabled={download.isPending} onClick={() => download.mutate()}>
      {children}
    </button>
  );
}
