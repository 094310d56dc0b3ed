import { spoilFreedScratch } from '../../src/linalg/scratch';

// Every test that computes in this process then also tests the lifetime rule of scratch.
spoilFreedScratch();
