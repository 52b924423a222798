package dev.betastream.estimation.network;

import static dev.betastream.state.StoredArrays.copy;

import dev.betastream.estimation.SideStore;
import dev.betastream.estimation.design.InputHistory;
import dev.betastream.estimation.design.InputMapper;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.estimation.forecast.CombinationMapper;
import dev.betastream.estimation.regression.MonitoredRegression;
import dev.betastream.estimation.regression.RegressionMapper;
import dev.betastream.model.time.Position;
import dev.betastream.state.Part;
import dev.betastream.state.Parts;
import dev.betastream.state.SideKeys;
import dev.betastream.state.StateException;
import dev.betastream.state.StoredNetwork;
import dev.betastream.state.StoredPortmanteau;
import dev.betastream.state.StoredSite;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Maps one network to its stored parts and back: its main value, its shared state and its sites.
 */
final class NetworkMapper {
  private final NetworkFactory factory;
  private final SiteRegressors regressors;
  private final String series;
  private final SideStore sideStore;

  NetworkMapper(
      NetworkFactory factory, String series, SideStore sideStore, SiteRegressors regressors) {
    this.factory = factory;
    this.series = series;
    this.sideStore = sideStore;
    this.regressors = regressors;
  }

  void save(NetworkEstimator network, Parts parts) {
    InputMapper.saveLayout(regressors.layout, parts);
    parts.put(
        Part.NETWORK,
        new StoredNetwork(
            factory.design.layout().shape(), network.holdsAlerts, network.siteValues.islands));
  }

  void restore(Parts parts, NetworkEstimator network) {
    StoredNetwork stored = parts.require(Part.NETWORK);
    if (stored.shape() != factory.design.layout().shape()) {
      throw StateException.fromModelWith("other dynamics");
    }
    regressors.layout = InputMapper.restoreLayout(parts, factory.design.rowBuilder);
    network.holdsAlerts = stored.holdsAlerts();
    network.siteValues.islands.addAll(stored.islands());
  }

  SharedState loadShared() {
    return Objects.requireNonNullElseGet(
        sideStore.get(SideKeys.NETWORK, this::restoreShared), this::freshShared);
  }

  /** A site that has not been stored starts afresh. */
  List<SiteState> loadSites(SiteValues names) {
    List<SiteState> sites = new ArrayList<>(names.size());
    for (int i = 0; i < names.size(); i++) {
      int index = i;
      SiteState stored =
          sideStore.get(SideKeys.site(i), parts -> restoreSite(freshSite(names, index), parts));
      sites.add(stored == null ? freshSite(names, i) : stored);
    }
    return sites;
  }

  void store(SharedState shared, List<SiteState> sites) {
    sideStore.put(SideKeys.NETWORK, shared, this::toParts);
    for (int i = 0; i < sites.size(); i++) {
      sideStore.put(SideKeys.site(i), sites.get(i), this::toParts);
    }
  }

  static void store(SideStore sideStore, int site, InputHistory history) {
    sideStore.put(
        SideKeys.siteInputs(site),
        history,
        each -> {
          Parts parts = new Parts();
          InputMapper.save(each, parts);
          return parts;
        });
  }

  static InputHistory loadInputs(SideStore sideStore, int site, RowBuilder rowBuilder) {
    InputHistory fresh = new InputHistory(rowBuilder);
    return Objects.requireNonNullElse(
        sideStore.get(
            SideKeys.siteInputs(site),
            parts -> {
              InputMapper.restore(parts, fresh);
              return fresh;
            }),
        fresh);
  }

  SharedState freshShared() {
    return new SharedState(
        factory.structure.pooled() ? regressionOf(null, -1) : null,
        factory.autocorrelation,
        factory.combinationOf(null));
  }

  SiteState freshSite(SiteValues names, int index) {
    String name = names.name(index);
    return new SiteState(
        name,
        factory.design,
        factory.structure.pooled() ? null : regressionOf(name, index),
        factory.combinationOf(name));
  }

  private MonitoredRegression regressionOf(@Nullable String site, int index) {
    return factory.regressionOf(series, site, sideStore.within(SideKeys.siteSeasons(index)));
  }

  private Parts toParts(SharedState shared) {
    RunningPortmanteau test = shared.portmanteau;
    Parts parts = toParts(shared.position, shared.pooled, null);
    CombinationMapper.save(shared.ofMean, parts);
    return parts
        .put(
            Part.SHARED_NOISE,
            shared.noise == null
                ? List.of()
                : List.of(new double[] {shared.noise.rho, shared.noise.information}))
        .put(Part.UNSTABLE, shared.stability.episode.isOpen())
        .put(
            Part.PORTMANTEAU,
            new StoredPortmanteau(test.sums, test.squares, test.steps, test.episode.isOpen()));
  }

  private Parts toParts(SiteState site) {
    Parts parts = toParts(site.position, site.regression, site.name);
    CombinationMapper.save(site.combination, parts);
    RegressionRow last = site.lastRow;
    if (last != null) {
      parts.put(
          Part.SHARED_NOISE,
          List.of(new double[] {(double) last.position.step(), last.response}, last.regressors));
    }
    if (site.neighbourProducts.length > 0) {
      parts.put(Part.NEIGHBOUR_PRODUCTS, site.neighbourProducts);
    }
    return parts.put(
        Part.SITE,
        new StoredSite(site.filled, site.absences, site.errors, site.direction, site.products));
  }

  private Parts toParts(
      Position position, @Nullable MonitoredRegression regression, @Nullable String site) {
    Parts parts = new Parts().put(Part.POSITION, InputMapper.toStored(position));
    if (regression != null) {
      RegressionMapper.save(regression, factory.layoutOf(site, regressors.layout), parts);
    }
    return parts;
  }

  private SharedState restoreShared(Parts parts) {
    SharedState shared = freshShared();
    shared.position = restoreRegression(parts, shared.pooled, null);
    if (shared.noise != null) {
      double[] stored = parts.require(Part.SHARED_NOISE).get(0);
      shared.noise.resume(stored[0], stored[1]);
    }
    CombinationMapper.restore(parts, shared.ofMean);
    shared.stability.episode.restore(parts.require(Part.UNSTABLE));
    StoredPortmanteau test = parts.require(Part.PORTMANTEAU);
    copy(test.sums(), shared.portmanteau.sums);
    copy(test.squares(), shared.portmanteau.squares);
    shared.portmanteau.steps = test.steps();
    shared.portmanteau.episode.restore(test.inEpisode());
    return shared;
  }

  private SiteState restoreSite(SiteState site, Parts parts) {
    site.position = restoreRegression(parts, site.regression, site.name);
    CombinationMapper.restore(parts, site.combination);
    List<double[]> last = parts.list(Part.SHARED_NOISE);
    if (!last.isEmpty()) {
      site.lastRow =
          new RegressionRow(
              regressors.layout,
              new Position((long) last.get(0)[0], 0),
              0,
              last.get(1),
              true,
              last.get(0)[1]);
    }
    StoredSite stored = parts.require(Part.SITE);
    copy(stored.filled(), site.filled);
    copy(stored.absences(), site.absences);
    copy(stored.errors(), site.errors);
    copy(stored.direction(), site.direction);
    site.products = stored.products();
    site.neighbourProducts =
        Objects.requireNonNullElse(parts.get(Part.NEIGHBOUR_PRODUCTS), site.neighbourProducts);
    return site;
  }

  /** Fills in the regression, if there is one, and returns the position that it was stored at. */
  private Position restoreRegression(
      Parts parts, @Nullable MonitoredRegression regression, @Nullable String site) {
    Position position = InputMapper.restore(parts.require(Part.POSITION));
    if (regression != null) {
      RegressionMapper.restore(parts, factory.layoutOf(site, regressors.layout), regression);
    }
    return position;
  }
}
