export { analyse } from 'chardet';
