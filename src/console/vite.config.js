import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

export default defineConfig({
  plugins: [react()],
  build: {
    outDir: '../../dist/console',
    emptyOutDir: true,
    // One script, so that a page left open across an upgrade never asks for a chunk that is gone.
    chunkSizeWarningLimit: 700,
    license: { fileName: 'licenses.md' },
    // The client loads `ws` only where there is no WebSocket, which is never in a browser.
    rolldownOptions: { external: ['ws'] },
  },
});
