export { fromFdPromise } from 'yauzl';
