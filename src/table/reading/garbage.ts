export { collectGarbage } from '../../garbage';
