package io.perdure.kafka.broker;

/** The state stores that an application can be given. */
enum Stores {
  PERDURE("Perdure", "io.perdure.kafka.PerdureStores"),
  ROCKSDB(
      "RocksDB",
      "org.apache.kafka.streams.state.BuiltInDslStoreSuppliers$RocksDBDslStoreSuppliers");

  private final String title;
  private final String suppliers;

  Stores(String title, String suppliers) {
    this.title = title;
    this.suppliers = suppliers;
  }

  String setting() {
    return "dsl.store.suppliers.class=" + suppliers;
  }

  @Override
  public String toString() {
    return title;
  }
}
