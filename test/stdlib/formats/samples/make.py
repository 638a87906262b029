# Makes the samples in this folder with other people's writers: pyarrow, openpyxl and SciPy.
import datetime
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import scipy.io

table = pa.table({
    "t": pa.array([1483228799123456789, None, 1483228800000000001], pa.timestamp("ns", tz="UTC")),
    "local": pa.array([0, 1500, None], pa.timestamp("ms")),
    "stamp": pa.array([1403715273262142977, 1403715273267142913, None], pa.int64()),
    "h [m]": pa.array([1.5, None, -2.25], pa.float32()),
    "sat": pa.array(["G01", None, "Ω"]).dictionary_encode(),
    "ok": [True, False, None],
    "v": [[1, 2], [3, 4], [5, 6]],
})
for codec in ["snappy", "gzip", "brotli", "zstd"]:
    pq.write_table(table, f"arrow-{codec}.parquet", compression=codec, row_group_size=2, store_schema=False, write_statistics=False)

book = openpyxl.Workbook()
sheet = book.active
sheet.title = "Drive"
sheet["B1"] = "A short drive"
for row, cells in enumerate([
    ["When", "Speed", "Lat", "Note"],
    [None, "km/h", "°", None],
    [datetime.datetime(2024, 3, 9, 14, 5, 31), 36, 48.1, 'a "b", c'],
    [datetime.datetime(2024, 3, 9, 14, 5, 32, 250000), None, 48.2, "d"],
], start=3):
    for column, cell in enumerate(cells, start=2):
        sheet.cell(row, column, cell)
other = book.create_sheet("Sites")
other.append(["id", "h [m]"])
other.append([1, 112.5])
book.save("drive.xlsx")

scipy.io.savemat("drive.mat", dict(fs=100.0, t=[[i / 100] for i in range(8)], gyro=[[i, 2 * i, 0.5] for i in range(8)], site=dict(name="Bonn", h=112.0)))
