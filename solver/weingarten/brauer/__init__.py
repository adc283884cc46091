"""O_q(n) and Sp_q(n), by the Birman-Murakami-Wenzl algebra, which deforms that of Brauer."""
