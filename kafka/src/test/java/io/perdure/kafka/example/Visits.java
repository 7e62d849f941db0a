package io.perdure.kafka.example;

import io.perdure.kafka.PerdureStores;
import java.util.Properties;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;

public class Visits {
  public static void main(String[] args) {
    Properties settings = new Properties();
    settings.put("application.id", "visits");
    settings.put("bootstrap.servers", args[0]);
    settings.put("state.dir", args[1]);
    settings.put("processing.guarantee", "exactly_once_v2");
    settings.put("enable.transactional.statestores", true);
    settings.put("dsl.store.suppliers.class", PerdureStores.class);

    StreamsBuilder builder = new StreamsBuilder();
    builder.stream("visits", Consumed.with(Serdes.String(), Serdes.String()))
        .groupByKey()
        .count()
        .toStream()
        .foreach((user, count) -> System.out.println("visits of " + user + ": " + count));

    KafkaStreams streams = new KafkaStreams(builder.build(), settings);
    Runtime.getRuntime().addShutdownHook(new Thread(streams::close));
    streams.start();
  }
}
