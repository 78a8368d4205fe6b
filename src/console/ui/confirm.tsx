import { useEffect, type ReactNode } from 'react';
import { useCommand } from '../app/queries.js';
import { useRoute } from '../app/router.js';
import { createStore } from '../app/store.js';
import { Dialog } from './dialog.js';
import { Form } from './form.js';
import { Failure } from './states.js';

interface Question {
  /** On the button, and on the one in the dialog. */
  verb: string;
  title: string;
  run: (fields: FormData) => Promise<unknown>;
  children: ReactNode;
}

/** Kept apart from its button, whose row another operator's change may take away while a reason is being typed. */
const asked = createStore<Question | undefined>(undefined);
const close = () => asked.set(undefined);

/** A button that asks before it acts. */
export function ConfirmButton({ className, ...question }: Question & { className?: string }) {
  return (
    <button type="button" className={className} aria-label={question.title} onClick={() => asked.set(question)}>
      {question.verb}
    </button>
  );
}

export function Confirmations() {
  const question = asked.useValue();
  const { path } = useRoute();
  useEffect(() => close, [path]);
  return question && <Confirmation {...question} />;
}

function Confirmation({ verb, title, run, children }: Question) {
  const command = useCommand((fields: FormData) => run(fields).then(close));
  return (
    <Dialog title={`${title}?`} onClose={close}>
      <Form onSubmit={command.mutate}>
        {children}
        <Failure error={command.error} />
        <div className="row end">
          <button type="button" onClick={close}>
            Cancel
          </button>
          <button className="danger" disabled={command.isPending}>
            {verb}
          </button>
        </div>
      </Form>
    </Dialog>
  );
}
