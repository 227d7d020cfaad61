from common.documents.tables.base import Table
from common.services.datasets import dataset_import

Table.import_dataset = dataset_import
