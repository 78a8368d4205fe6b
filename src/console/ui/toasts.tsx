import { useEffect, useState, type ReactNode } from 'react';
import { createStore } from '../app/store.js';

const SHOWN_MS = 15_000;

interface Toast {
  text: ReactNode;
  bad?: boolean;
  action?: { label: string; run: () => void };
}

/** One at a time, so that Undo always means the last thing done. */
const current = createStore<Toast | undefined>(undefined);

export const showToast = (toast: Toast) => current.set(toast);
const dismiss = () => current.set(undefined);

export function Toasts() {
  const toast = current.useValue();
  useEffect(() => dismiss, []);
  return (
    <div className="toasts" role="status" aria-label="Result">
      {toast && <Shown toast={toast} />}
    </div>
  );
}

/** An error stays until it is dismissed, and so does a toast that is pointed at or has the focus. */
function Shown({ toast }: { toast: Toast }) {
  const [isHeld, setHeld] = useState(false);
  useEffect(() => {
    if (toast.bad || isHeld) return undefined;
    const timer = setTimeout(dismiss, SHOWN_MS);
    return () => clearTimeout(timer);
  }, [toast, isHeld]);

  const [hold, release] = [() => setHeld(true), () => setHeld(false)];
  function act() {
    dismiss();
    toast.action?.run();
  }
  return (
    <div
      className={toast.bad ? 'toast failed' : 'toast'}
      onMouseEnter={hold}
      onMouseLeave={release}
      onFocus={hold}
      onBlur={release}
    >
      <span>{toast.text}</span>
      {toast.action && <button onClick={act}>{toast.action.label}</button>}
      <button aria-label="Dismiss" onClick={dismiss}>
        ×
      </button>
    </div>
  );
}
