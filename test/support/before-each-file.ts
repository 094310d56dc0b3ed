import { vi } from 'vitest';

// Unit test files share a process, which saves each a start of Node. Nothing else may carry over.
vi.resetModules();
vi.unstubAllEnvs();
vi.unstubAllGlobals();
vi.useRealTimers();

// Every test that computes in this process then also tests the lifetime rule of scratch.
(await import('../../src/linalg/scratch')).spoilFreedScratch();
