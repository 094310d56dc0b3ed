# Writes public tables from R's packages into the folder that is named.
setwd(commandArgs(TRUE))
write.csv(data.frame(name = state.name, region = state.region, state.x77), "states.csv", row.names = FALSE)

data(GlobalPatterns, package = "phyloseq")
counts <- attr(GlobalPatterns, "otu_table")@.Data
tsv <- function(table, name) write.table(table, name, sep = "\t", quote = FALSE, row.names = FALSE)
tsv(data.frame("#OTU ID" = rownames(counts), counts, check.names = FALSE), "otus.tsv")
samples <- attr(GlobalPatterns, "sam_data")
tsv(data.frame(sample = colnames(counts), site = samples@.Data[[match("SampleType", samples@names)]]), "metadata.tsv")
ape::write.tree(attr(GlobalPatterns, "phy_tree"), "tree.nwk")
