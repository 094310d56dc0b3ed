export { missingNumbers } from '../columns/notation';
