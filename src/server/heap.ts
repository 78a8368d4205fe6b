import { constants, PerformanceObserver, type NodeGCPerformanceDetail } from 'node:perf_hooks';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';

/** Room for the garbage of several large outcomes. With less, each would set off a full collection and stall the rest. */
const LEAST_ROOM_BYTES = 200 * 2 ** 20;
const LEAST_PERCENT = 50;
/** The setting holds for the other threads too, whose heaps may be larger. */
const MOST_PERCENT = 400;

/**
 * Has V8 collect all garbage when the heap has grown by half, but not for less than that room. Left to itself, it lets
 * garbage pile up to four times the live heap on a machine with much memory.
 */
export function limitHeapGrowth(): void {
  function adjust(): void {
    const percent = Math.max(LEAST_PERCENT, (100 * LEAST_ROOM_BYTES) / getHeapStatistics().used_heap_size);
    setFlagsFromString(`--heap-growing-percent=${Math.round(Math.min(percent, MOST_PERCENT))}`);
  }
  adjust();
  new PerformanceObserver((list) => {
    const details = list.getEntries().map((entry) => (entry as { detail?: NodeGCPerformanceDetail }).detail);
    if (details.some((detail) => detail?.kind === constants.NODE_PERFORMANCE_GC_MAJOR)) adjust();
  }).observe({ entryTypes: ['gc'] });
}
