import { useEffect, useState } from 'react';
import type { Neighbourhood } from '../../client/index.js';
import LayoutWorker from './layout-worker.js?worker';
import { settledUsers, type LayoutRequest, type Positions } from './layout.js';

export interface Picture {
  neighbourhood: Neighbourhood;
  positions: Positions;
}

/** The last positions of the campaign last drawn, so that the picture holds still from view to view. */
let remembered: { campaignId: string; positions: Positions } | undefined;

/** Lays a neighbourhood out off the main thread. The picture before stays until the next one is ready. */
export function useLayout(campaignId: string, wanted: Neighbourhood | undefined) {
  const [picture, setPicture] = useState<Picture>();
  const [hasFailed, setFailed] = useState(false);
  const [layouts] = useState(() => new LayoutQueue(campaignId, setPicture, setFailed));
  useEffect(() => () => layouts.stop(), [layouts]);
  useEffect(() => wanted && layouts.ask(wanted), [layouts, wanted]);
  return { picture, hasFailed: hasFailed && !picture };
}

/** One layout at a time, and then only the latest of those asked for meanwhile. */
class LayoutQueue {
  #worker: Worker | undefined;
  #isBusy = false;
  #next: Neighbourhood | undefined;

  constructor(
    private readonly campaignId: string,
    private readonly onPicture: (picture: Picture) => void,
    private readonly onFailure: (hasFailed: true) => void,
  ) {}

  ask(neighbourhood: Neighbourhood): void {
    this.#next = this.#isBusy ? neighbourhood : undefined;
    if (this.#isBusy) return;
    const earlier: Positions =
      remembered?.campaignId === this.campaignId ? remembered.positions : new Map<never, never>();
    if (settledUsers({ neighbourhood, earlier }).size === neighbourhood.users.length)
      return this.onPicture({ neighbourhood, positions: earlier });

    this.#isBusy = true;
    this.#worker ??= new LayoutWorker();
    this.#worker.onmessage = ({ data: positions }: MessageEvent<Positions>) => {
      this.#isBusy = false;
      remembered = { campaignId: this.campaignId, positions };
      this.onPicture({ neighbourhood, positions });
      if (this.#next) this.ask(this.#next);
    };
    this.#worker.onerror = () => {
      this.stop();
      this.onFailure(true);
    };
    this.#worker.postMessage({ neighbourhood, earlier } satisfies LayoutRequest);
  }

  stop(): void {
    this.#worker?.terminate();
    this.#worker = this.#next = undefined;
    this.#isBusy = false;
  }
}
