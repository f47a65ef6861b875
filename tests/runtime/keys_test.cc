// Key files, and keys in the team file.

#include "runtime/config/keys.h"

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <sys/stat.h>

#include <string>

#include "runtime/config/team_file.h"
#include "tests/support/expect.h"
#include "tests/support/temp_dir.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

// The test keys of the zmq_curve(7) manual page.
constexpr const char* kSecret = "D:)Q[IlAW!ahhC2ac:9*A}h:p?([4%wOTJ%JR%cs";
constexpr const char* kPublic = "Yne@$w-vo<fVvi]a<NY6T1ed:M$fCG*[IaLV{hID";
constexpr const char* kOtherPublic = "rq:rM>}U?@Lns47E1%kR.o@n%FcmmsL/@{H8]yf7";
constexpr fs::perms kOwnerOnly = fs::perms::owner_read | fs::perms::owner_write;

TEST(Keys, ThePublicKeyFollowsFromTheSecret) { EXPECT_EQ(public_key_of(kSecret), kPublic); }

TEST(Keys, AreMadePrivateAndNeverReplaced) {
  const TempDir dir;
  const mode_t mask = umask(0);
  const std::string secret = create_secret_key(dir / "a.key");
  umask(mask);
  EXPECT_EQ(fs::status(dir / "a.key").permissions(), kOwnerOnly);
  EXPECT_THAT([&] { create_secret_key(dir / "a.key"); }, is_refused_with("it exists"));
  EXPECT_EQ(read_secret_key(dir / "a.key"), secret);
  EXPECT_NE(create_secret_key(dir / "b.key"), secret);
  EXPECT_THAT([&] { create_secret_key(dir / "no/c.key"); }, is_refused_with("No such file"));
}

TEST(Keys, AreRefusedIfMissingMalformedOrOpenToOthers) {
  const TempDir dir;
  const auto read = [&](const std::string& text, fs::perms mode = kOwnerOnly) {
    fs::permissions(dir.write("a.key", text), mode);
    return read_secret_key(dir / "a.key");
  };
  const std::string secret = kSecret;
  EXPECT_EQ(read(secret + "\r\n"), secret);
  EXPECT_THAT([&] { read_secret_key(dir / "absent"); }, is_refused_with("No such file"));
  EXPECT_THAT([&] { read_secret_key(dir.path()); }, is_refused_with("not a secret key"));
  for (const std::string& text : {std::string(), secret.substr(5), secret + "00000",
                                  "\xe9" + secret.substr(1), std::string(40, '#')}) {
    EXPECT_THAT([&] { read(text); }, is_refused_with("not a secret key")) << text;
  }
  for (const fs::perms more : {fs::perms::group_read, fs::perms::others_read}) {
    EXPECT_THAT([&] { read(secret, kOwnerOnly | more); }, is_refused_with("chmod 600"));
  }
}

std::string team_with(const std::string& agent, const std::string& server) {
  return fmt::format(
      "format = 1\nid = '1'\n[settings]\ntopology = 'server'\n"
      "[[agent]]\nname = 'a'\naddress = 'tcp://127.0.0.1:1'\nposes = ['0-9']\n{}\n"
      "[server]\naddress = 'tcp://127.0.0.1:2'\n{}\n",
      agent, server);
}

std::string listed(const char* key) { return fmt::format("public_key = '{}'\n", key); }

TEST(TeamKeys, SurviveTheFileAndAreFoundBesideIt) {
  const TempDir dir;
  const std::string text = team_with(listed(kPublic), listed(kOtherPublic) + "key = 'keys/s.key'");
  const TeamPlan plan =
      read_team_file(dir.write("team.toml", format_team_file(parse_team_file(text, "t"))));
  EXPECT_TRUE(plan.has_keys());
  EXPECT_EQ(plan.public_key(0), kPublic);
  EXPECT_EQ(plan.public_key(1), kOtherPublic);
  EXPECT_EQ(plan.key_file(0), "");
  EXPECT_EQ(plan.key_file(1), dir / "keys/s.key");
  EXPECT_FALSE(parse_team_file(team_with("", ""), "t").has_keys());
}

TEST(TeamKeys, AreForAllOrNoneAndDiffer) {
  const auto refuses = [](const std::string& agent, const std::string& server, const char* cause) {
    EXPECT_THAT([&] { parse_team_file(team_with(agent, server), "t"); }, is_refused_with(cause));
  };
  refuses(listed(kPublic), "", "every member has a public_key or none");
  refuses("", listed(kPublic), "every member has a public_key or none");
  refuses(listed(kPublic), listed(kPublic), "a has this public_key too");
  refuses(listed("short"), listed(kPublic), "t:9: a public_key must be");
  refuses("key = 'a.key'", "", "needs its public_key");
}

}  // namespace
}  // namespace covey
