import type { ReactNode } from 'react';
import { useCommand } from '../app/queries.js';
import { showToast } from './toasts.js';

/** Pages served without TLS have no clipboard API, and Safari denies it after a wait. The older way is tried then. */
async function copy(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    const fill = (event: ClipboardEvent) => {
      event.clipboardData?.setData('text/plain', text);
      event.preventDefault();
    };
    document.addEventListener('copy', fill);
    const isCopied = document.execCommand('copy');
    document.removeEventListener('copy', fill);
    if (!isCopied) throw new Error('The browser did not allow copying. Download the list instead.');
  }
}

interface Props {
  /** The text, and what to say once it is copied. */
  content: () => Promise<{ text: string; done: string }> | { text: string; done: string };
  className?: string;
  disabled?: boolean;
  children: ReactNode;
}

export function CopyButton({ content, className, disabled, children }: Props) {
  const copying = useCommand(
    async () => {
      const { text, done } = await content();
      await copy(text);
      showToast({ text: done });
    },
    { toast: true },
  );
  return (
    <button
      type="button"
      className={className}
      disabled={disabled || copying.isPending}
      onClick={() => copying.mutate()}
    >
      {children}
    </button>
  );
}
