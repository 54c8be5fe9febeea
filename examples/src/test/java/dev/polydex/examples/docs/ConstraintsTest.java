package dev.polydex.examples.docs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.polydex.Change;
import dev.polydex.ConstraintException;
import dev.polydex.ForeignKey;
import dev.polydex.Index;
import dev.polydex.Store;
import dev.polydex.Table;
import dev.polydex.TableDefinition;
import dev.polydex.serialization.Key;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConstraintsTest {
  @Test
  void aCheckRefuses(@TempDir Path directory) {
    try (Store store = Store.open(directory)) {
      List<String> refusedBy = new ArrayList<>();
      // docs: constraints-check
      record Account(long id, long balance) {}

      Table<Account> accounts =
          store.table(
              TableDefinition.of("accounts", Account.class)
                  .check("solvent", a -> a.balance() >= 0));
      try {
        accounts.insert(new Account(1, -5));
      } catch (ConstraintException e) {
        refusedBy.add(e.constraint()); // "solvent"; e.element() is the account
      }
      // docs: end
      assertThat(refusedBy).containsExactly("solvent");
    }
  }

  @Test
  void foreignKeysFollowAndListenersHear(@TempDir Path directory) {
    try (Store store = Store.open(directory)) {
      // docs: constraints-foreign-keys
      record Team(String name) {}
      record Player(long id, String team, Long mentor) {}

      var byName = Index.primary("name", Key.STRING, Team::name);
      var byId = Index.primary("id", Key.LONG, Player::id);
      var byTeam = Index.hashed("team", Key.STRING, Player::team);
      var byMentor = Index.hashed("mentor", Key.LONG, Player::mentor);

      var playsFor = ForeignKey.of("plays for", byTeam, "teams", byName).cascading();
      var learnsFrom =
          ForeignKey.of("learns from", byMentor, "players", byId)
              .clearing((player, mentor) -> new Player(player.id(), player.team(), null));

      Table<Team> teams = store.table("teams", Team.class, byName);
      Table<Player> players =
          store.table(
              TableDefinition.of("players", Player.class)
                  .index(byId, byTeam, byMentor)
                  .foreignKey(playsFor)
                  .foreignKey(learnsFrom));

      teams.insert(new Team("red"));
      teams.insert(new Team("blue"));
      players.insert(new Player(1, "red", null));
      players.insert(new Player(2, "blue", 1L));
      teams.by(byName).remove("red"); // player 1 goes, and player 2 has no mentor
      // docs: end
      assertThat(players.all().toList()).containsExactly(new Player(2, "blue", null));

      // docs: constraints-listener
      Map<Long, Player> cache = new ConcurrentHashMap<>();
      Consumer<Player> refresh =
          player -> cache.compute(player.id(), (id, old) -> players.by(byId).get(id).orElse(null));
      players.addListener(
          changes -> {
            for (Change<Player> change : changes) {
              change.before().ifPresent(refresh);
              change.after().ifPresent(refresh);
            }
          });
      // docs: end
      players.insert(new Player(3, "blue", 2L));
      assertThat(cache).containsOnlyKeys(3L);
      players.upsert(new Player(3, "blue", null));
      players.all().modifyAll(p -> new Player(5 - p.id(), p.team(), null)); // Swaps 2 and 3.
      assertThat(cache).hasSize(2).isEqualTo(players.by(byId).asMap());
      teams.clear();
      assertThat(cache).isEmpty();
    }
  }
}
