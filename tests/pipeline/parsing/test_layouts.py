"""Each layout gives the games that a person would read from it. In the tables, / ends a line."""

import pytest


def lines(text):
    return text.replace(" / ", "\n") + "\n"


HOME_WIN, WIN, BARE_WIN = ["ann* 3 > bob 1"], ["ann 3 > bob 1"], ["ann > bob"]
DOUBLES = ["ann+bob 10 > cat+dan 7"]

TWO_SIDES = [
    ("home_team,away_team,home_score,away_score / ann,bob,3,1", HOME_WIN),
    ("AWAY TEAM,HOME TEAM,AWAY GOALS,HOME GOALS / bob,ann,1,3", HOME_WIN),
    ("hometeam,awayteam,homescore,awayscore / ann,bob,3,1", HOME_WIN),
    ("HomeTeam,AwayTeam,FTHG,FTAG,FTR,HTHG,HTAG,HS,AS / ann,bob,3,1,H,0,1,2,9", HOME_WIN),
    ("Home,Away,HG,AG,Res / ann,bob,3,1,H", HOME_WIN),
    ("team_home,score_home,score_away,team_away / ann,3,1,bob", HOME_WIN),
    ("Home,Away,Score (home),Score (away) / ann,bob,3,1", HOME_WIN),
    ("Visitor/Neutral,PTS,Home/Neutral,PTS / bob,1,ann,3", HOME_WIN),
    ("home,visitor,hgoal,vgoal / ann,bob,3,1", HOME_WIN),
    ("Heim;Gast;Ergebnis / ann;bob;3:1", HOME_WIN),
    ("Home,xG,Score,xG,Away / ann,0.2,3–1,2.5,bob", HOME_WIN),
    ("Home Team,Away Team,Result / ann,bob,3 - 1", HOME_WIN),
    ("home_id,home_name,away_id,away_name,home_pts,away_pts / 7,ann,8,bob,3,1", HOME_WIN),
    (
        "home,away,home_q1,away_q1,home_1,away_1,home_score,away_score / ann,bob,0,1,0,1,3,1",
        HOME_WIN,
    ),
    (
        "home,away,home_score_ht,away_score_ht,home_score_ft,away_score_ft / ann,bob,0,1,3,1",
        HOME_WIN,
    ),
    ("Home,,Away, / Team,Score,Team,Score / ann,3,bob,1", HOME_WIN),
    ("home,away,home_score,away_score,neutral / ann,bob,3,1,Yes", WIN),
    ("team1,team2,score1,score2,neutral / ann,bob,3,1,0", HOME_WIN),
    ("team1,team2,score1,score2 / ann,bob,3,1", WIN),
    ("Team A,Team B,Score A,Score B / bob,ann,1,3", WIN),
    ("teama,teamb,scorea,scoreb / ann,bob,3,1", WIN),
    ("Player One,Player Two,Player One Score,Player Two Score / ann,bob,3,1", WIN),
    ("p1,p2,p1_score,p2_score / ann,bob,3,1", WIN),
    ("p1,p2,s1,s2 / ann,bob,3,1", WIN),
    ("team_1,team_2,team_1_sets,team_2_sets,rank_1,rank_2 / ann,bob,3,1,40,7", WIN),
    ("Player,Score,Player,Score / ann,3,bob,1", WIN),
    ("red,blue,red_score,blue_score / ann,bob,3,1", WIN),
    ("north,south,north_points,south_points / ann,bob,3,1", WIN),
    ("challenger_name,defender_name,challenger_score,defender_score / ann,bob,3,1", WIN),
    ("player1,team1,score1,player2,team2,score2 / ann,Rovers,3,bob,Rovers,1", WIN),
    ("Visitor,G,Home,G.1 / bob,1,ann,3", HOME_WIN),
    ("match_team1,match_team2,match_team1_goals,match_team2_goals / ann,bob,3,1", WIN),
    ("home,away,hg,ag,winner / ann,bob,1 (4),1 (5),bob", ["bob 1 > ann* 1"]),
    ("Blue,Red,Score / ann,bob,3-1", WIN),
    ("Black,White,Score / ann,bob,3-1", WIN),
    ("p1,p2,P1 Set 1,P2 Set 1,P1 Set 2,P2 Set 2 / bob,ann,5,11,7,11", ["ann 2 > bob 0"]),
    ("Home,,,,Away / ann,3,-,1,bob", HOME_WIN),
    ("Your name,Opponent's name,Your score,Opponent's score / ann,bob,3,1", WIN),
    ("Player,Opponent,Legs Won,Legs Lost / ann,bob,3,1", WIN),
    ("mandante,visitante,mandante_placar,visitante_placar / ann,bob,3,1", HOME_WIN),
    ("Match,Score / ann - bob,3:1 (0:1)", WIN),
    ("Matchup,Winner / bob @ ann,ann", ["ann* > bob"]),
    ("p1,p2,score / bob,ann,7-6(5) 3-6 6-7(2) / ann,bob,4/6 6/3 [10-7]", ["ann 2 > bob 1"] * 2),
    ("p1,p2,Set 1,Set 2,Set 3 / bob,ann,5-11,7-11,", ["ann 2 > bob 0"]),
    ("Team 1,FT,Team 2 / ann,3-1,bob", WIN),
    ("player,opponent,score,opponent_score / ann,bob,3,1", WIN),
    ("Team,Opponent,GF,GA,Venue / bob,ann,1,3,Away", HOME_WIN),
    ('player 1,player 2,score / ann,bob,"6-4, 3-6, 7-6(5)"', ["ann 2 > bob 1"]),
    (
        "home_team,away_team,home_score,away_score,result / ann,bob,3,1,2 / ann,bob,9,1,8",
        [*HOME_WIN, "ann* 9 > bob 1"],
    ),
    ("home_team,away_team,home_score,away_score,winner / ann,bob,3,1,ANN FC", HOME_WIN),
    ("home_team,away_team,result,home,draw,away / ann,bob,H,2.5,3.1,1.5", ["ann* > bob"]),
    ("home_team,away_team,home,away / ann,bob,3,1", HOME_WIN),
    ("home,away,home_players,away_players,home_score,away_score / ann,bob,11,10,3,1", HOME_WIN),
    (
        "home,away,home_score,away_score,location / ann,bob,3,1,Home / ann,bob,3,1,Neutral",
        HOME_WIN + WIN,
    ),
]
WINNERS = [
    ("winner,loser / ann,bob", BARE_WIN),
    ("Losing Team,Winning Team / bob,ann", BARE_WIN),
    ("winner,loser,winner_score,loser_score / ann,bob,3,1", WIN),
    ("WTeamID,WScore,LTeamID,LScore / ann,3,bob,1", WIN),
    ("winner,loser,score / ann,bob,3-1", WIN),
    ("winner,loser,score / ann,bob,1-3", BARE_WIN),
    ("winner,loser,draw / ann,bob,no / ann,bob,yes", ["ann > bob", "ann = bob"]),
    ("Winner/tie,Loser/tie,PtsW,PtsL / ann,bob,3,1 / ann,bob,2,2", [*WIN, "ann 2 = bob 2"]),
    (
        "winner_id,winner_name,winner_rank,loser_id,loser_name,loser_rank / 1,ann,9,2,bob,1",
        BARE_WIN,
    ),
    ("winner1,winner2,loser1,loser2 / ann,bob,cat,dan", ["ann+bob > cat+dan"]),
    ('winners,losers / "ann, bob","cat, dan"', ["ann+bob > cat+dan"]),
    ("1st,2nd,3rd / ann,bob,cat / cat,ann,", ["ann > bob > cat", "cat > ann"]),
    ("Gold,Silver,Bronze / ann,bob,cat", ["ann > bob > cat"]),
    ("Winner,Runner-up / ann,bob", BARE_WIN),
]
ALL_THREE = ["ann > bob", "ann = bob", "bob > ann"]
AT_HOME = ["ann* > bob", "ann* = bob", "bob > ann*"]
RESULTS = [
    ("White,Black,Result / ann,bob,1-0 / ann,bob,1/2-1/2 / ann,bob,0-1", ALL_THREE),
    ("White,Black,Result / ann,bob,1 – 0 / ann,bob,½-½ / ann,bob,0:1", ALL_THREE),
    ("white_id,black_id,winner / ann,bob,white / ann,bob,draw / ann,bob,Black", ALL_THREE),
    ("white,black,score / ann,bob,1 / ann,bob,0.5 / ann,bob,0", ALL_THREE),
    ("home,away,result / ann,bob,H / ann,bob,D / ann,bob,A", AT_HOME),
    ("home,away,result / ann,bob,1 / ann,bob,X / ann,bob,2", AT_HOME),
    ("home,away,outcome / ann,bob,Home win / ann,bob,Draw / ann,bob,AWAY_TEAM", AT_HOME),
    ("player_a,player_b,winner / ann,bob,A / ann,bob,tie / ann,bob,B", ALL_THREE),
    ("model_a,model_b,winner / ann,bob,model_a / ann,bob,tie / ann,bob,model_b", ALL_THREE),
    ("player1,player2,winner / ann,bob,ANN / ann,bob,draw / ann,bob,bob", ALL_THREE),
    ("player1,player2,winner / ann,bob,1 / ann,bob,0 / ann,bob,2", ALL_THREE),
    ("player1,player2,result / ann,bob,1 / ann,bob,0.5 / ann,bob,0", ALL_THREE),
    ("player1,player2,result / ann,bob,1 / ann,bob,0 / ann,bob,-1", ALL_THREE),
    ("player,opponent,result / ann,bob,W / ann,bob,D / ann,bob,L", ALL_THREE),
    ("R_fighter,B_fighter,Winner / ann,bob,Red / ann,bob,Draw / ann,bob,Blue", ALL_THREE),
    ("challenger,defender,winner / ann,bob,ann / ann,bob,draw / ann,bob,bob", ALL_THREE),
    ("home,away,home_win / ann,bob,true / ann,bob,false", ["ann* > bob", "bob > ann*"]),
    ("player1,player2,winner / 2,1,2 / 1,3,3", ["2 > 1", "3 > 1"]),
    ("player1,player2,winner / Draw,NA,Draw / Draw,NA,NA", ["Draw > NA", "NA > Draw"]),
    ("team1,team2,score1,score2,winner / ann,bob,1,1,bob", ["bob 1 > ann 1"]),
    ("team1,team2,score1,score2,winner / ann,bob,3,1, / ann,bob,1,1,", [*WIN, "ann 1 = bob 1"]),
    (
        "team1,team2,toss_winner,result,winner / ann,bob,bob,Win,ann / ann,bob,bob,tie,NA",
        ALL_THREE[:2],
    ),
    ("p1_id,p1_name,p2_id,p2_name,winner_id / 7,ann,8,bob,8", ["bob > ann"]),
    ("Team,Opponent,Result / ann,@ bob,W / bob,vs cat,L", ["ann > bob", "cat > bob"]),
    ("Player,Opponent,Colour,Result / ann,bob,Black,0-1 / ann,bob,White,1-0", BARE_WIN * 2),
    (
        "white,black,result / me,a,win / b,me,win / me,c,loss / d,me,loss",
        ["me > a", "me > b", "c > me", "d > me"],
    ),
    ("Black,White,Result / ann,bob,B+R / bob,ann,W+3.5", BARE_WIN * 2),
    ("p1,p2,rank1,rank2,result / bob,ann,1,2,L / ann,bob,2,1,W", BARE_WIN * 2),
    ("team1,team2,result / ann,bob,bob won by 3 runs", ["bob > ann"]),
    ("BOUT,OUTCOME / ann vs. bob,W/L / ann vs. bob,D/D / ann vs. bob,L/W", ALL_THREE),
    ("model_a,model_b,winner_model_a,winner_model_b / ann,bob,0,1", ["bob > ann"]),
    (
        "white,black,white_result,black_result / ann,bob,agreed,agreed / a,b,win,timeout",
        ["ann = bob", "a > b"],
    ),
    ("first_player,second_player,winner / ann,bob,bob", ["bob > ann"]),
    ("first,second,first_score,second_score / bob,ann,1,3", WIN),
    ("home,away,home_result,away_result / ann,bob,3,1", HOME_WIN),
    ("white,black,white_result,black_result / ann,bob,win,resigned", BARE_WIN),
    ("home,away,result / A,D,A / A,D,D / D,A,H", ["D > A*", "A* = D", "D* > A"]),
    ("home,away,home_score,away_score,home_rank,away_rank / ann,bob,3,1,2,1", HOME_WIN),
    ("| Home | Away | Score | / |---|---|---:| / | ann | bob | 3-1 |", HOME_WIN),
]
LINEUPS = [
    ("red1,red2,blue1,blue2,red_score,blue_score / ann,bob,cat,dan,10,7", DOUBLES),
    ("a1,a2,b1,b2,score_a,score_b / ann,bob,cat,dan,10,7", DOUBLES),
    ("t1p1,t1p2,t2p1,t2p2,t1_score,t2_score / ann,bob,cat,dan,10,7", DOUBLES),
    (
        "Team 1 Player 1,Team 1 Player 2,Team 2 Player 1,Team 2 Player 2,Score 1,Score 2 / "
        "ann,bob,cat,dan,10,7 / ann,,cat,dan,2,10",
        [*DOUBLES, "cat+dan 10 > ann 2"],
    ),
    (
        "player1_team1,player2_team1,player1_team2,player2_team2,score_team1,score_team2 / "
        "ann,bob,cat,dan,10,7",
        DOUBLES,
    ),
    (
        "red_offense,red_defense,blue_offense,blue_defense,red_goals,blue_goals / "
        "ann,bob,cat,dan,10,7",
        DOUBLES,
    ),
    (
        "home_team,away_team,home_player_1,home_player_2,away_player_1,away_player_2,winner / "
        "Ants,Bees,ann,bob,cat,dan,Bees",
        ["cat+dan > ann+bob*"],
    ),
    ('team1,team2,score1,score2 / "ann, bob","cat, dan",10,7', DOUBLES),
    ("team1,team2,score1,score2 / ann & bob,cat & dan,10,7", DOUBLES),
    ("team1,team2,score1,score2 / ann;bob,cat;dan,10,7", DOUBLES),
    ("red,blue,red score,blue score / ann/bob,cat/dan,10,7", DOUBLES),
    ("team1,team2,score1,score2 / \"['ann', 'bob']\",\"['cat', 'dan']\",10,7", DOUBLES),
    ('team1_players,team2_players,score1,score2 / "ann\nbob","cat\ndan",10,7', DOUBLES),
    ("team1,team2,winner / ann+bob,cat+dan,cat+dan", ["cat+dan > ann+bob"]),
    (
        "red,blue,winner / ann,bob,red / cat,dan,red / ann & cat,bob & dan,blue",
        ["ann > bob", "cat > dan", "bob+dan > ann+cat"],
    ),
    (
        "home,away,result / Trinidad & Tobago,Cuba,H / Cuba,Haiti,H",
        ["Trinidad & Tobago* > Cuba", "Cuba* > Haiti"],
    ),
    (
        'white,black,result / "Polgar, J","Polgar, S",1-0 / "Short, N","Polgar, J",1-0',
        ["Polgar, J > Polgar, S", "Short, N > Polgar, J"],
    ),
    (
        "winners,losers / ann bob,cat dan / bob cat,dan ann",
        ["ann+bob > cat+dan", "bob+cat > ann+dan"],
    ),
    (
        "team1,team2,winner / Old Boys,New Boys,1 / New Town,Old Town,2",
        ["Old Boys > New Boys", "Old Town > New Town"],
    ),
    ("home1,home2,away1,away2,result / 11,12,13,14,H", ["11+12* > 13+14"]),
]
THREE = ["bob 9 > ann 5 = cat 5"]
ACROSS = [
    ("p1,p2,p3,score1,score2,score3,winner / a,b,c,1,3,3,c", ["c 3 > b 3 > a 1"]),
    (
        "player1,score1,player2,score2,player3,score3 / ann,5,bob,9,cat,5 / ann,1,bob,2,,",
        [*THREE, "bob 2 > ann 1"],
    ),
    ("Name,Points,Name,Points,Name,Points / ann,5,bob,9,cat,5", THREE),
    ("red,blue,green,red_score,blue_score,green_score / ann,bob,cat,5,9,5", THREE),
    ("p1,p1_place,p2,p2_place,p3,p3_place / ann,2,bob,1,cat,DNF", ["bob > ann > cat"]),
    ("player1,player2,player3,winner / ann,bob,cat,bob", ["bob > ann = cat"]),
    ("game,ann,bob,cat,dan / 1,5,9,5, / 2,,,1,2", [*THREE, "dan 2 > cat 1"]),
    ("game,ann,bob,cat,minutes,winner / 1,5,9,7,60,ann", ["ann 5 > bob 9 = cat 7"]),
    ('players,scores / "ann,bob,cat","5,9,5"', THREE),
]
LONG = [
    ("race,driver,team,pos / a,ann,x,1 / a,bob,y,2 / a,cat,x,3", ["ann > bob > cat"]),
    ("game_id,player,score / g,ann,3 / g,bob,DNF / g,cat,4", ["cat > ann > bob"]),
    (
        "game_id,player,team,winner / g,ann,0,0 / g,bob,1,0 / h,ann,0,1 / h,bob,1,1",
        ["ann > bob", "bob > ann"],
    ),
    ("game,player,kills,fate / 1,ann,1,Victory / 1,bob,5,Defeat", ["ann 1 > bob 5"]),
    ("race,horse,pos / a,ann,1 / a,bob,0 / b,ann,1 / b,bob,2 / c,ann,1 / c,bob,2", BARE_WIN * 3),
    ("Track,First Name,Last Name,Pos / a,ann,x,1 / a,ann,y,2", ["ann x > ann y"]),
    ("game_id,player,winner / g,ann,x / g,bob,", BARE_WIN),
    ("game_id,player,score,mode / g,ann,3,Duel / g,bob,1,duel", WIN),
    ("game_id,player,score / g,ann,3 / g,bob,1", WIN),
    ("Match ID,Player Name,Points / g,ann,3 / g,bob,1", WIN),
    ("game,team,goals,home / 1,ann,3,H / 1,bob,1,A", HOME_WIN),
    ("game_id,player,side,score / g,ann,Home,3 / g,bob,Away,1", HOME_WIN),
    ("game_id,player,team,score / g,ann,x,6 / g,cat,y,3 / g,bob,X,4 / g,dan,y,4", DOUBLES),
    ("game_id,player,team,team_score / g,ann,x,10 / g,bob,x, / g,cat,y,7 / g,dan,y,7", DOUBLES),
    ("game_id,player,rank,score / g,ann,1,0 / g,bob,2,5", ["ann 0 > bob 5"]),
    ("game_id,player,rank,score / g,ann,1, / g,bob,2,5", BARE_WIN),
    ("game_id,player,position,score / g,ann,keeper,3 / g,bob,wing,1", WIN),
    (
        "race,driver,position / a,ann,1st / a,bob,T2 / a,cat,T2 / a,dan,Ret",
        ["ann > bob = cat > dan"],
    ),
    ("game_id,player,rank,dnf / g,ann,1,false / g,bob,,true", BARE_WIN),
    ("game_id,player,result / g,ann,W / g,bob,L / h,ann,D / h,bob,D", ALL_THREE[:2]),
    ("game_id,player,won / g,ann,true / g,bob,false", BARE_WIN),
    ("game_id,player,winner / g,ann,ann / g,bob,ann", BARE_WIN),
    ("game_id,player,strokes / g,ann,70 / g,bob,72", ["ann 70 > bob 72"]),
    ("race,runner,time / a,ann,1:02.5 / a,bob,59.0", ["bob 59 > ann 62.5"]),
    (
        "id,game_id,player,score / 1,g,ann,3 / 2,h,cat,1 / 3,g,bob,1 / 4,h,dan,2",
        [*WIN, "dan 2 > cat 1"],
    ),
    ("game_id,team,opponent,score / g,ann,bob,3 / g,bob,ann,1", WIN),
    ("game,player,score / 1,ann,3 / ,bob,1 / 2,ann,3 / ,bob,1", WIN * 2),
    ("game_id,player_id,name,score / g,1,ann,3 / g,2,ann,1", ["1 3 > 2 1"]),
    (
        "date,game,player,score / 2024-01-01,1,ann,3 / 2024-01-01,1,bob,1 / "
        "2024-01-02,1,cat,3 / 2024-01-02,1,dan,1",
        [*WIN, "cat 3 > dan 1"],
    ),
    (
        "date,team,opponent,result / 2024-01-01,ann,bob,W / 2024-01-02,ann,bob,L / "
        "2024-01-01,bob,ann,L / 2024-01-02,bob,ann,W",
        ["ann > bob", "bob > ann"],
    ),
]


@pytest.mark.parametrize(
    ("table", "games"), TWO_SIDES + WINNERS + RESULTS + LINEUPS + ACROSS + LONG
)
def test_layout_is_recognised(load, table, games):
    result = load(lines(table))
    assert result.reasons == []
    assert result.games == games


def test_long_layout_keeps_every_column(load):
    result = load(
        lines(
            "game_id,played_at,player,team,rank,team_score,score,home,dnf,weight,"
            "mode,variant,pool / "
            "007,2024-01-02T03:04:05,ann,x,1,9,4,true,false,0.5,duel,ctf,eu / "
            "007,2024-01-02T03:04:05,bob,y,3,2,1,false,true,,duel,ctf,eu"
        )
    )
    assert result.times == ["2024-01-02 03:04:05"]
    assert result.table.drop("played_at", "mark", "side_name").sort("player").rows() == [
        (0, 2, "007", "eu", "duel", "ctf", False, "x", 1, 9.0, True, "ann", 4.0, 0.5, False),
        (0, 2, "007", "eu", "duel", "ctf", False, "y", 3, 2.0, False, "bob", 1.0, 1.0, True),
    ]


def test_numbers_that_every_file_would_repeat_are_not_ids(load):
    assert load(lines("Match Number,winner,loser / 1,a,b / 2,a,b")).column("game_id") == [None] * 2
    assert load(lines("game,player,score / 1,a,1 / 1,b,0")).column("game_id") == [None]
    assert load(lines("Match Number,winner,loser / 5012,a,b")).column("game_id") == ["5012"]
    assert load(lines("game_id,winner,loser / 1,a,b")).column("game_id") == ["1"]


def test_pools_may_share_an_id(load):
    table = "pool,game_id,player,score / a,1,ann,3 / b,1,ann,3 / a,1,bob,1 / b,1,bob,1"
    assert load(lines(table)).games == WIN * 2


def test_ranks_show_that_lower_scores_win(load):
    rows = "".join(f"g,p{place},{place},{60 + place}\n" for place in range(1, 9))
    assert load("game_id,player,rank,score\n" + rows).column("lower_is_better") == [True]


def test_halo_files_are_known_by_their_shape(load):
    made_up = lines(
        "01 March 2001 10:00:00,7,1,30,111,0,2 / 01 March 2001 10:00:00,7,1,30,222,0,-1 / "
        "01 March 2001 10:00:09,7,1,30,333,1,3"
    )
    result = load(made_up, name="SmallTeam.csv")
    assert result.games == ["333 3 > 111+222 1"]
    assert result.times == ["2001-03-01 10:00:09"]
    assert (result.column("mode"), result.column("variant")) == (["SmallTeam"], ["1"])
