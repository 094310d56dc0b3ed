export { ready } from 'h5wasm';
