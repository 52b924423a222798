package dev.betastream.kafka.notify;

import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.ConsumerPartitionAssignor;
import org.apache.kafka.common.Cluster;
import org.apache.kafka.common.TopicPartition;

/**
 * Gives every partition to one member of a group, since an incident spans them. It stays with the
 * member that has them.
 */
public final class SoleReader implements ConsumerPartitionAssignor {
  @Override
  public String name() {
    return "sole-reader";
  }

  @Override
  public List<RebalanceProtocol> supportedProtocols() {
    return List.of(RebalanceProtocol.COOPERATIVE);
  }

  @Override
  public GroupAssignment assign(Cluster metadata, GroupSubscription group) {
    Map<String, Subscription> members = new TreeMap<>(group.groupSubscription());
    String chosen =
        Collections.max(
                members.entrySet(),
                Comparator.comparingInt(member -> member.getValue().ownedPartitions().size()))
            .getKey();
    Set<TopicPartition> others = new HashSet<>();
    members.forEach(
        (id, member) -> others.addAll(id.equals(chosen) ? List.of() : member.ownedPartitions()));
    Map<String, Assignment> assignments = new HashMap<>();
    // What another member still holds is given out at the next rebalance, once it has let go.
    members.forEach(
        (id, member) ->
            assignments.put(
                id,
                new Assignment(
                    member.topics().stream()
                        .filter(topic -> id.equals(chosen))
                        .flatMap(topic -> metadata.partitionsForTopic(topic).stream())
                        .map(each -> new TopicPartition(each.topic(), each.partition()))
                        .filter(
                            each ->
                                !others.contains(each) || member.ownedPartitions().contains(each))
                        .toList())));
    return new GroupAssignment(assignments);
  }
}
