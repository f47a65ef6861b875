#include "deploy/live/muster.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "common/wire/message.h"
#include "covey/v1/live.pb.h"

namespace covey {
namespace {

using net::Channel;
using net::Node;
using net::Seconds;

/// How often the logbook is looked at. Those who write in it never touch the network.
constexpr Seconds kGlance{0.02};
/// More is not a chain that this protocol makes.
constexpr std::uint32_t kMostHops = 3;

}  // namespace

Muster::Muster(const Assignment& job, Logbook& logbook, Measurements& shared, net::Host& host,
               net::Epoch team, std::uint32_t epoch)
    : job_(job),
      logbook_(logbook),
      shared_(shared),
      host_(host),
      team_(std::move(team)),
      epoch_(epoch),
      offers_(job.rank, job.plan.ownership, read_options(job.plan.settings).use) {
  if (job.rank != leader_rank()) return;
  leader_.emplace(team_, static_cast<Rank>(job.plan.agents.size()));
  for (const net::Seat& seat : team_.seats) send(seat.rank, {}, 1);
}

Seconds Muster::now() const {
  Seconds time;
  host_.act([&](Node& /*node*/, Seconds now) { time = now; });
  return time;
}

void Muster::send(Rank to, const v1::News& news, std::uint32_t hops) {
  if (team_.seat(to) == nullptr) return;
  if (to == job_.rank) return open(to, news, hops - 1);
  net::Message message{hops, news.SerializeAsString()};
  host_.act([&](Node& node, Seconds now) {
    if (node.membership().is_in(team_.id)) node.send(to, Channel::kNews, std::move(message), now);
  });
}

Batch Muster::next(const StopSource& stop) {
  const auto is_over = [&](const Node& node) {
    return !node.membership().is_in(team_.id) || node.objection();
  };
  const auto has_mail = [&](const Node& node) {
    return std::ranges::any_of(team_.seats, [&](const net::Seat& seat) {
      return node.has_mail(seat.rank, Channel::kNews);
    });
  };
  while (true) {
    if (const std::optional<std::string> reason = stop.reason()) throw Stopped(*reason);
    if (host_.wait(is_over, Seconds::zero())) throw Stopped("The team changed.");
    const bool has_offers = read_mail();
    if (!summons_) {
      const Logbook::Summary own = logbook_.summary(&shared_);
      report(own, has_offers, make_offers(own.dimension));
      if (leader_) lead(*leader_);
    }
    const auto is_ready = [&] { return summons_ && offers_.reach(summons_->tallies); };
    if (wire::from_peer(job_.plan.roster().name(leader_rank()), is_ready)) {
      Batch work = batch(std::exchange(summons_, std::nullopt).value_or(Summons()));
      epoch_ = work.summons.epoch;
      horizons_ = work.summons.horizons;
      if (horizons_.contains(job_.rank)) solved_revision_ = work.snapshot.revision;
      solved_edges_ = work.snapshot.graph.measurements.size() - work.private_edges;
      told_.reset();
      return work;
    }
    host_.wait([&](const Node& node) { return is_over(node) || has_mail(node); }, kGlance);
  }
}

bool Muster::read_mail() {
  std::vector<std::pair<Rank, net::Message>> mail;
  host_.act([&](Node& node, Seconds /*now*/) {
    for (const net::Seat& seat : team_.seats) {
      while (node.membership().is_in(team_.id) && node.has_mail(seat.rank, Channel::kNews)) {
        mail.emplace_back(
            seat.rank, node.mailbox().take(seat.rank, Channel::kNews, {}).value_or(net::Message()));
      }
    }
  });
  bool has_offers = false;
  for (const auto& letter : mail) {
    wire::from_peer(job_.plan.roster().name(letter.first), [&] {
      const auto news = wire::parse<v1::News>(letter.second.payload);
      has_offers = has_offers || news.has_offer();
      open(letter.first, news, std::min(letter.second.hops, kMostHops));
    });
  }
  return has_offers;
}

void Muster::open(Rank sender, const v1::News& news, std::uint32_t hops) {
  if (news.has_offer()) {
    offers_.take(sender, news.offer());
  } else if (news.has_standing()) {
    if (!leader_) throw ProtocolError("it takes the wrong member for the leader");
    Standing standing = read(news.standing(), job_.plan.members());
    standing.hops = hops;
    leader_->hear(sender, std::move(standing), now());
  } else if (news.has_summons()) {
    wire::require(sender == leader_rank() && !summons_, "it summons the team out of turn");
    Summons summons = read(news.summons(), job_.plan.members());
    summons.hops = hops;
    for (const auto& [rank, horizon] : summons.horizons)
      wire::require(team_.seat(rank) != nullptr, "it summons one who is not there");
    wire::require(
        !summons.horizons.contains(job_.rank) || !job_.is_agent() || logbook_.summary().horizon,
        "it summons a robot that has no poses");
    summons_ = std::move(summons);
  }
}

bool Muster::make_offers(int dimension) {
  const std::span fresh = std::span(shared_).subspan(std::exchange(offered_, shared_.size()));
  for (auto& [partner, offer] : offers_.make(fresh, dimension)) {
    v1::News news;
    *news.mutable_offer() = std::move(offer);
    send(partner, news, 1);
  }
  return !fresh.empty();
}

Measurements Muster::usable_now(std::optional<Key> horizon) const {
  if (!horizon) return {};
  Horizons horizons = horizons_;
  horizons[job_.rank] = *horizon;
  // A partner that had no part in the last epoch calls for the next one itself.
  return offers_.usable(offers_.tallies(), horizons);
}

void Muster::report(const Logbook::Summary& own, bool has_mail, bool has_offered) {
  if (job_.is_agent() && own.is_closed && !own.horizon)
    throw InputError(fmt::format("the input of {} has ended with none of its poses", job_.name()));
  Standing standing{epoch_, own.horizon, own.is_closed, told_ && told_->has_news};
  const bool is_new = !told_ || told_->is_closed != own.is_closed;
  const bool has_moved = std::exchange(sought_at_, own.horizon) != own.horizon;
  if (own.horizon && !standing.has_news) {
    const Key reach = own.is_closed ? std::numeric_limits<Key>::max() : *own.horizon;
    standing.has_news =
        solved_revision_ != own.revision || ((is_new || has_mail || has_offered || has_moved) &&
                                             usable_now(reach).size() > solved_edges_);
  }
  if (told_ && !is_new && told_->has_news == standing.has_news) return;
  standing.tallies = offers_.tallies();
  v1::News news;
  write(standing, *news.mutable_standing());
  send(leader_rank(), news, has_mail ? 2 : 1);
  told_ = std::move(standing);
}

void Muster::lead(Leader& leader) {
  for (const auto& [member, summons] : leader.summon(now())) {
    v1::News news;
    write(summons, *news.mutable_summons());
    send(member, news, summons.hops + 1);
  }
}

Batch Muster::batch(Summons summons) {
  const Measurements shared = offers_.usable(summons.tallies, summons.horizons);
  Batch work{std::move(summons), logbook_.snapshot(shared)};
  Measurements& all = work.snapshot.graph.measurements;
  work.private_edges = all.size();
  all.insert(all.end(), shared.begin(), shared.end());
  return work;
}

Batch Muster::present() {
  const Logbook::Summary own = logbook_.summary(&shared_);
  make_offers(own.dimension);
  Summons all{.epoch = epoch_, .tallies = offers_.tallies()};
  for (const auto& [partner, tally] : all.tallies)
    all.horizons[partner] = std::numeric_limits<Key>::max();
  if (own.horizon) all.horizons[job_.rank] = *own.horizon;
  return batch(std::move(all));
}

}  // namespace covey
