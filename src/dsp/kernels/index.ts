// AssemblyScript, compiled to dist/kernels.wasm. Arguments of type usize are byte addresses of float64 arrays that
// ../wasm.ts lays out; no kernel allocates. Only plain IEEE operations are used, so every machine gives the same bits.
export { burg, levinson, predict } from './ar';
export { auditoryPair } from './auditory';
export { fastBurg } from './fast-burg';
export { forwardFft, inverseFft, multiplySpectra, powerSpectrum } from './fft';
export { backSubstitute, schurSteps } from './schur';
export { spainThreshold } from './threshold';
export { multiplyAdd, polyphase } from './vector';
