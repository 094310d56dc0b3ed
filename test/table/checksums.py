# Writes fixtures/checksums.parquet. DuckDB cannot write checksums, so this takes pyarrow.
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

rows = range(40)
table = pa.table(
    {
        "x": [row / 3 for row in rows],
        "vector": [[row + 0.5, 2.0 * row] for row in rows],
        "price": [Decimal(row) / 4 for row in rows],
        # The statistics quote the last of these, which makes a long page header.
        "note": [f"note {row}" + "!" * 600 * (row % 20 == 9) for row in rows],
        "meta": [{"author": f"author {row}"} for row in rows],
    }
)
pq.write_table(
    table,
    Path(__file__).parent / "fixtures" / "checksums.parquet",
    write_page_checksum=True,
    compression="none",
    use_dictionary=False,
    row_group_size=20,
    data_page_size=1,
    write_batch_size=10,
    store_schema=False,
)
