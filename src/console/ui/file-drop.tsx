import { useEffect, useState } from 'react';
import { estimate } from './format.js';

interface Props {
  label: string;
  hint: string;
  file: File | undefined;
  onFile: (file: File | undefined) => void;
}

const sizeOf = ({ size }: File) => (size < 1e6 ? `${Math.ceil(size / 1e3)} kB` : `${estimate(size / 1e6)} MB`);

export function FileDrop({ label, hint, file, onFile }: Props) {
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    // A file dropped beside the zone would replace the page.
    const mounted = new AbortController();
    const ignoreFiles = (event: DragEvent) => event.dataTransfer?.types.includes('Files') && event.preventDefault();
    for (const type of ['dragover', 'drop'] as const) addEventListener(type, ignoreFiles, { signal: mounted.signal });
    return () => mounted.abort();
  }, []);
  return (
    <div
      className={`drop${isOver ? ' over' : ''}${file ? ' filled' : ''}`}
      onDragOver={(event) => {
        event.preventDefault();
        setOver(true);
      }}
      onDragLeave={() => setOver(false)}
      onDrop={(event) => {
        event.preventDefault();
        setOver(false);
        onFile(event.dataTransfer.files.item(0) ?? file);
      }}
    >
      <label>
        <input
          type="file"
          className="unseen"
          aria-label={label}
          onChange={({ target }) => {
            onFile(target.files?.item(0) ?? file);
            // So that the same file can be chosen again once it is mended.
            target.value = '';
          }}
        />
        <strong>{label}</strong>
        <span className="link">{file ? `${file.name} (${sizeOf(file)})` : 'Drop a file here, or choose one'}</span>
        {!file && <small>{hint}</small>}
      </label>
      {file && (
        <button
          type="button"
          className="quiet icon"
          aria-label={`Remove ${file.name}`}
          onClick={() => onFile(undefined)}
        >
          ×
        </button>
      )}
    </div>
  );
}

const fileNumbers = new WeakMap<File, number>();
let filesSeen = 0;

/** Tells files apart in a query's key, where they would all serialize alike. */
export function fileKey(file: File | undefined): number | undefined {
  if (file && !fileNumbers.has(file)) fileNumbers.set(file, ++filesSeen);
  return file && fileNumbers.get(file);
}
