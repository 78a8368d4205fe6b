import { Field, Form, textOf } from '../ui/form.js';
import { useTitle } from '../ui/page.js';
import { Notice } from '../ui/states.js';
import { signIn } from './session.js';

export function SignIn({ refused }: { refused?: boolean }) {
  useTitle('Sign in');
  return (
    <main className="sign-in">
      <div className="card padded">
        <Form onSubmit={(fields) => signIn(textOf(fields, 'key').trim())}>
          <img src="/favicon.svg" alt="" width={40} height={40} />
          <h1>Sign in to khop</h1>
          {refused && <Notice tone="bad">khop does not accept that key. It may be mistyped or revoked.</Notice>}
          <Field
            label="Key"
            hint={
              <>
                Ask an admin for one, or open the link that <code>khop serve</code> prints at a terminal.
              </>
            }
          >
            <input name="key" type="password" autoComplete="current-password" required autoFocus />
          </Field>
          <button className="primary">Sign in</button>
        </Form>
      </div>
    </main>
  );
}
