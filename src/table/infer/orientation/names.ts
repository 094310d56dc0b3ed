// What the names along a table's edges say of its rows and columns.

const any = (...patterns: RegExp[]): RegExp =>
  new RegExp(patterns.map(({ source }) => source).join('|'), 'i');

const TAXON_KIND = /(?:z?otu|asv|esv|taxon|taxa|taxonomy|clade|lineage)/;
const GENE_KIND =
  /(?:gene|(?:hgnc|gene|mgi|hugo)?[ _.]?symbol|ensembl(?:[ _.]gene)?|entrez(?:[ _.]?gene)?|transcript|isoform|probe(?:[ _.]?set)?|protein|peptide|metabolite|mi?rna|feature|tracking|target_id|id_ref|ko|pathway)/;
const keyOf = (kind: RegExp): RegExp =>
  new RegExp(`^#?\\s*${kind.source}s?(?:[ _.-]?(?:ids?|names?|symbols?))?$`, 'i');

/** The name above a column of taxa, and above one of any kind of feature. */
export const TAXON_KEY = keyOf(TAXON_KIND);
export const FEATURE_KEY = any(TAXON_KEY, keyOf(GENE_KIND));

/** These also head tables of shares' prices, of proteins' properties and of species' traits. */
export const LOOSE_KEY =
  /^(?:symbol|protein|peptide|taxon|taxa|clade|lineage|feature|probe|transcript)s?(?:[ _.-]?names?)?$/i;
/** A column that gives each row's part of some whole. */
export const SHARE = /share|percent|pct|weight|%/i;

export const TAXON = any(
  /^(?:z?otu|asv|esv|denovo)[_ .-]?\d+$/,
  /(?:^|[;|] ?)(?:[dkpcofgs]|D_\d)__/,
  /^[ACGT]{60,}$/,
);
export const FEATURE = any(
  TAXON,
  /^ENS[A-Z]*[GTP]\d{6,}|^[NX][MR]_\d{5,}|^FBgn\d|^WBGene\d|^AT[1-5]G\d{5}|^Y[A-P][LR]\d{3}[WC]/,
  /_at$|^ILMN_\d|^cg\d{8}$|^A_\d\d_P\d|^(?:hsa|mmu)-(?:mir|let)|^K\d{5}$|^UniRef\d/,
  /^(?:gene|probe|transcript|protein|taxon)[_ .-]?\d+$/,
);
/** QIIME 2 names its features so, but so are documents named. */
export const HASH = /^[\da-f]{32}$/;
/** Large families and well-known members. Any list of symbols has a good share of them. */
export const GENE_SYMBOL = any(
  /^(?:RP[LS]\d+[AL]?|MRP[LS]\d+|MT-\w+|HLA-\w+|CD\d+[A-GL]?|ZNF\d+|ZFP\d+|SLC\d+A\d+|TMEM\d+\w?|FAM\d+[A-Z]|LINC\d+|LOC\d+|MIR\d+\S*)$/,
  /^(?:C\d+orf\d+|Gm\d{3,}|\w+Rik|(?:RP11|A[CLP]\d{6})[-.]\S+|\w+-AS\d|S100A\d+|C[CX]C?[LR]\d+|IL\d+R?[A-G]?|COL\d+A\d|KRT\d+|ABC[A-G]\d+)$/,
  /^(?:ACTB|GAPDH|B2M|MALAT1|TP53|EGFR|MYC|KRAS|PTEN|BRCA[12]|LYZ|NKG7|GNLY|MS4A\d+|A1BG|A2M|XIST|VIM|SOX\d+|FOX[A-P]\d|GZM[ABHK])$/,
);

export const SAMPLE = any(
  /(?:^|[_.:-])[ACGT]{12,24}(?:$|[_.-])/,
  /^GSM\d+|^[SED]R[RSX]\d{5,}|^SAM[NED]\w*\d|^TCGA[-.]|^GTEX[-.]|\.[bs]am$|_profile$/,
  /^(?:sample|cell|lib(?:rary)?|patient|donor)[_ .-]?\d+$/,
);

/** Columns that describe a feature and are no sample. */
export const ABOUT_FEATURE = any(
  /^(?:(?:gene|transcript|exon|eff(?:ective)?)[_. ]?)?(?:length|len|width|start|end|stop)$/,
  /^(?:chr|chrom|chromosome|strand|entrez\w*|tax_?id|confidence|m\/?z|rt|total|sum|mean|average)$/,
);
/** Columns that make each feature a point: its statistics, or its own embedding. */
export const DESCRIBES_POINT = any(
  /log2?_?(?:fc|fold)|p[._ -]?(?:val|adj)|^(?:fdr|qval|basemean|lfcse|stat|aveexpr|logcpm)/,
  /^(?:x_)?(?:pca?|dim(?:ension)?|emb(?:edding)?|umap|t-?sne|mds|comp(?:onent)?|factor|feat(?:ure)?|latent|axis)[_ .-]?\d+$|^[xyz]$/,
);
/** The name of a row that gives each sample's group. */
export const SAMPLE_TRAIT =
  /^#?(?:group|condition|class|label|treatment|batch|sex|gender|tissue|phenotype|genotype|diagnosis|status|cell[ _.]?type|time[ _.]?point)s?$/i;

export function shareOf(names: string[], pattern: RegExp): number {
  const step = Math.ceil(names.length / 500);
  const sample = names.filter((_, i) => i % step === 0);
  return sample.filter((name) => pattern.test(name)).length / Math.max(1, sample.length);
}
