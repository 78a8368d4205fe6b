import { Component, type ReactNode } from 'react';
import { Notice } from './states.js';

interface Props {
  resetOn: string;
  children: ReactNode;
}

/** Keeps a fault in one view from blanking the whole console. */
export class Boundary extends Component<Props, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error) {
    return { error };
  }

  override componentDidUpdate({ resetOn }: Props) {
    if (this.state.error && resetOn !== this.props.resetOn) this.setState({ error: undefined });
  }

  override render() {
    if (!this.state.error) return this.props.children;
    return (
      <Notice tone="bad" action={<button onClick={() => location.reload()}>Reload</button>}>
        This view failed: {this.state.error.message}
      </Notice>
    );
  }
}
