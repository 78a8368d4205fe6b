/** A fault of the installation or its settings. The message says what to do, and is shown without a stack. */
export class SetupError extends Error {
  override readonly name = 'SetupError';
}
