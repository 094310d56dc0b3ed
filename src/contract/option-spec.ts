/** What a flag, a setting and a control are made from. */
export type OptionSpec = { title: string; description: string } & (
  | { kind: 'choice'; values: readonly string[]; default?: string }
  | { kind: 'integer' | 'number'; min: number; max: number; default?: number }
  | { kind: 'text' | 'path' | 'names' | 'switch'; default?: undefined }
);
