package io.perdure.kafka.broker;

import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** Sends the events of an {@link Input} to a topic, in order. */
final class Feed {
  private final KafkaProducer<String, Long> producer;
  private final String topic;
  private final Input input;
  private final AtomicLong sent = new AtomicLong();
  private FutureTask<Void> flow;
  private volatile boolean stopping;
  private volatile Exception failure;

  Feed(Broker broker, String topic, Input input) {
    // A new partition may refuse its first batch, which must not be overtaken by the second.
    Map<String, Object> settings =
        Map.of("bootstrap.servers", broker.address(), "max.in.flight.requests.per.connection", 1);
    this.producer = new KafkaProducer<>(settings, new StringSerializer(), new LongSerializer());
    this.topic = topic;
    this.input = input;
  }

  long sent() {
    return sent.get();
  }

  void sendUpTo(long total) {
    while (sent() < total) {
      Input.Event event = input.event(sent.getAndIncrement());
      var _ =
          producer.send(
              new ProducerRecord<>(topic, null, event.timestamp(), event.key(), event.value()),
              (metadata, exception) -> failure = exception == null ? failure : exception);
    }
  }

  /** Goes on sending from another thread, at a steady rate, until {@link #finish}. */
  void flow(int eventsPerSecond) {
    long first = sent();
    long start = System.nanoTime();
    flow =
        new FutureTask<>(
            () -> {
              while (!stopping) {
                sendUpTo(first + (long) ((System.nanoTime() - start) / 1e9 * eventsPerSecond));
                Thread.sleep(5);
              }
              return null;
            });
    Thread.ofPlatform().daemon().start(flow);
  }

  /** Returns how many events were sent, once the broker has them all. */
  long finish() throws Exception {
    stopping = true;
    if (flow != null) {
      flow.get();
    }
    producer.close();
    if (failure != null) {
      throw failure;
    }
    return sent();
  }
}
