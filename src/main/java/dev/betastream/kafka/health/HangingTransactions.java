package dev.betastream.kafka.health;

import dev.betastream.kafka.Cluster;
import dev.betastream.kafka.InternalTopics;
import dev.betastream.kafka.ServiceException;
import dev.betastream.kafka.Topics;
import dev.betastream.model.Model;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.kafka.clients.admin.AbortTransactionSpec;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTransactionsOptions;
import org.apache.kafka.clients.admin.ProducerState;
import org.apache.kafka.clients.admin.TransactionDescription;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Aborts a transaction that is open on one of the service's internal topics although its
 * coordinator has ended it (KIP-664). A write that arrives late, as after a broker's pause, can
 * leave one. Nothing else ever ends it, and no state can be restored past it.
 */
final class HangingTransactions {
  private static final Logger LOG = LoggerFactory.getLogger(HangingTransactions.class);

  /** It must be seen twice, this far apart, since a marker takes a moment to arrive. */
  private static final long INTERVAL_MILLIS = 5000;

  private final Cluster cluster;
  private final List<String> topics;
  private final Set<Open> told = new HashSet<>();
  private Set<Open> suspects = Set.of();
  private long nextLook;

  private record Open(
      TopicPartition partition, long offset, long producer, int epoch, int coordinatorEpoch) {}

  HangingTransactions(Cluster cluster, Model model) {
    this.cluster = cluster;
    topics =
        model.input().keyed()
            ? List.of(InternalTopics.changelog(model))
            : List.of(InternalTopics.changelog(model), InternalTopics.repartition(model));
  }

  /** Called while a partition is stalled. */
  void look(long now) {
    if (now < nextLook) {
      return;
    }
    nextLook = now + INTERVAL_MILLIS;
    try (Admin admin = cluster.admin()) {
      Set<Open> found = unknownToCoordinators(admin, open(admin));
      found.stream().filter(suspects::contains).forEach(each -> abort(admin, each));
      suspects = found;
    } catch (ServiceException e) {
      LOG.info("Cannot look for hanging transactions", e);
    }
  }

  private Set<Open> open(Admin admin) {
    Set<Open> open = new HashSet<>();
    cluster
        .answer(admin.describeProducers(Topics.partitions(cluster, admin, topics)).all())
        .forEach(
            (partition, state) -> {
              for (ProducerState producer : state.activeProducers()) {
                producer
                    .currentTransactionStartOffset()
                    .ifPresent(
                        offset ->
                            open.add(
                                new Open(
                                    partition,
                                    offset,
                                    producer.producerId(),
                                    producer.producerEpoch(),
                                    producer.coordinatorEpoch().orElse(0))));
              }
            });
    return open;
  }

  private Set<Open> unknownToCoordinators(Admin admin, Set<Open> open) {
    if (!open.isEmpty()) {
      ListTransactionsOptions ofProducers =
          new ListTransactionsOptions()
              .filterProducerIds(open.stream().map(Open::producer).toList());
      List<String> ids =
          cluster.answer(admin.listTransactions(ofProducers).all()).stream()
              .map(TransactionListing::transactionalId)
              .toList();
      for (TransactionDescription known :
          cluster.answer(admin.describeTransactions(ids).all()).values()) {
        open.removeIf(
            each ->
                each.producer() == known.producerId()
                    && known.topicPartitions().contains(each.partition()));
      }
    }
    return open;
  }

  private void abort(Admin admin, Open hanging) {
    try {
      cluster.answer(
          admin
              .abortTransaction(
                  new AbortTransactionSpec(
                      hanging.partition(),
                      hanging.producer(),
                      (short) hanging.epoch(),
                      Math.max(0, hanging.coordinatorEpoch())))
              .all());
      LOG.warn(
          "Aborted a hanging transaction at offset {} of {}.",
          hanging.offset(),
          hanging.partition());
    } catch (ServiceException e) {
      if (told.add(hanging)) {
        LOG.warn(
            "A transaction hangs, and {}. An administrator can end it: kafka-transactions.sh abort"
                + " --topic {} --partition {} --start-offset {}",
            e.getMessage(),
            hanging.partition().topic(),
            hanging.partition().partition(),
            hanging.offset());
      }
    }
  }
}
