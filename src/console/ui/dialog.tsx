import { useId, useLayoutEffect, useRef, useState, type ReactNode } from 'react';
import { useCommand } from '../app/queries.js';
import { Form } from './form.js';
import { Failure } from './states.js';

interface DialogProps {
  title: string;
  onClose: () => void;
  wide?: boolean;
  children: ReactNode;
}

/** A modal dialog, open for as long as it is rendered. The focus starts on its `data-autofocus` element. */
export function Dialog({ title, onClose, wide, children }: DialogProps) {
  const ref = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const dialog = ref.current;
    dialog?.showModal();
    dialog?.querySelector<HTMLElement>('[data-autofocus]')?.focus();
    return () => dialog?.close();
  }, []);

  return (
    <dialog
      ref={ref}
      className={wide ? 'wide' : undefined}
      aria-labelledby={id}
      onCancel={(event) => {
        event.preventDefault();
        if (event.target === event.currentTarget) onClose();
      }}
      // A browser closes a dialog on a second Escape whatever `cancel` says, and only its owner may.
      onClose={({ currentTarget: dialog }) => dialog.isConnected && !dialog.open && dialog.showModal()}
    >
      <div className="heading">
        <h2 id={id}>{title}</h2>
        <button type="button" className="quiet icon" aria-label="Close" onClick={onClose}>
          ×
        </button>
      </div>
      {children}
    </dialog>
  );
}

interface ConfirmProps {
  /** On the button, and on the one in the dialog. */
  verb: string;
  title: string;
  className?: string;
  run: (fields: FormData) => Promise<unknown>;
  children: ReactNode;
}

/** A button that asks before it acts. */
export function ConfirmButton({ verb, title, className, run, children }: ConfirmProps) {
  const [isOpen, setOpen] = useState(false);
  const command = useCommand((fields: FormData) => run(fields).then(() => setOpen(false)));
  function open() {
    command.reset();
    setOpen(true);
  }
  return (
    <>
      <button type="button" className={className} aria-label={title} onClick={open}>
        {verb}
      </button>
      {isOpen && (
        <Dialog title={`${title}?`} onClose={() => setOpen(false)}>
          <Form onSubmit={command.mutate}>
            {children}
            <Failure error={command.error} />
            <div className="row end">
              <button type="button" onClick={() => setOpen(false)}>
                Cancel
              </button>
              <button className="danger" disabled={command.isPending}>
                {verb}
              </button>
            </div>
          </Form>
        </Dialog>
      )}
    </>
  );
}
